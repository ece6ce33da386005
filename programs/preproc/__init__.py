"""The preprocessors, which number the stations of a travdeck and pass it on as TRAVIN."""
