"""The paper's figures and claims, and the runs that they need."""
