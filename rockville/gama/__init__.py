"""GNU Gama's gama-local XML as input to TRUT.

    elements, reader, faults   the file, as a `network.Network` in metres and radians, north and east
    equations                  misfits and their gradients
    ties, loci, starting       starting coordinates
    weeding                    leaves out, with a warning, what cannot be adjusted
    datum                      what a free network leaves open, and the way onto its constrained points
    numbering, punching, plan  the network as a TRUT deck
    runs, answer, convert      the runs that a file needs, and their result in the file's own terms

Every adjustment is TRUT's, on the emulated machine.
"""

__all__: list[str] = []
