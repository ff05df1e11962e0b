"""A frame's nodes, members, joints and walls as typed data, and the curves that the analysis gets from them."""
