"""From a front end's quantities to the matrix that is analysed."""
