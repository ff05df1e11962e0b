"""A model of a frame that is given by hand."""

from merikomi.host.frames.framing.parts import Scatter
from merikomi.host.frames.studies.model import Model


def model(frame, nukis=None, woods=(), **scatter):
    """Nothing scatters but what is named."""
    scatter = Scatter(**dict.fromkeys(Scatter.model_fields, 0) | scatter)
    return Model(frame, nukis or {}, {wood.name: wood for wood in woods}, scatter, None, (), (), (), ())
