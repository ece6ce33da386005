"""One module an output flag: `as_FLAG.render(result, path)` gives each file's path and text.

It raises InputError if the result has no such form.
"""
