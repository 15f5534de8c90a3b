"""A plug-in: a measure of one's own, in one function."""

import numpy as np

import confidence


@confidence.register("weakest_phone")
def weakest_phone(evidence, span, options):
    """The mean log posterior of the phone that fits worst."""
    posteriors = evidence["posteriors"][span.frames, span.frame_phones]
    return span.phone_means(np.log(posteriors + 1e-10)).min()
