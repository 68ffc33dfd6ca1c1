"""What a workshop's errors do: dimensions that are off by a tolerance, and joints that are slack by a clearance.

A built linkage keeps the first point and the direction of its ground, and the angles of its input. A search can afford
the errors only to first order, from the forces under a unit load. Reported figures come from builds moved in full.
"""
