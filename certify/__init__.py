"""Exact certificates and counterexamples for polynomial inequalities."""
