"""Small perturbations of the round state: the linearised PDE, and its fastest modes."""
