"""OS/MVT job control: the reader, the interpreter and the initiator of the IBM 360/195."""
