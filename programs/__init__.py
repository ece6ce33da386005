"""What runs on the machines: one folder a program, and the libraries that they link."""
