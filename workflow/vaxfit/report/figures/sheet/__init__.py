"""What surrounds a figure's panels, and its files. Lengths are in points, from the lower left.

matplotlib draws the data and chooses the ticks. Its own axes, legends and constrained layout
measure every label many times over, which took two thirds of the figures stage.
"""
