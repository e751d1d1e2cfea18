"""The product as its users meet it: files, the solver, the commands and the study."""
