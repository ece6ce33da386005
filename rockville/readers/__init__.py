"""One module for each format, other than cards, that `run` takes.

`recognises(source) -> bool` is asked of every input, so the module must be quick to import.
`read(source, program) -> Data` punches the input as that program's cards.
"""
