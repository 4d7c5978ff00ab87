"""The Schur matrix M_ij = A_i•(P A_j P): formulas, and the choice among them."""
