"""The machines: core, files, printer, meter, trace and arithmetic. Nothing here knows geodesy or job control."""
