"""The base class of the models that are fitted on low-frequency transforms."""

import numpy as np

from .._regression import CointegrationModel
from .band_fit import band_names


class BandModel(CointegrationModel):
    """A model fitted on low-frequency transforms, which need a constant."""

    _trends = ("c", "ct", "ctt")

    def _param_names(self) -> list[str]:
        return band_names(self.data, np.arange(len(self.data.terms)) > 0)
