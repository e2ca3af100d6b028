"""Pinfold beside its peers, on the same work. Run ``make benchmark``; see docs/performance.md."""
