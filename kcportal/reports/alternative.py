"""The same results by another method, for information."""

from django.core.exceptions import ValidationError

import analysis

from .material.structs import OptionalParts


def alternative_options(official: analysis.Options, chosen: OptionalParts) -> analysis.Options:
    """The results are reduced as in the official evaluation, so that both fit the same graphs."""
    try:
        return official.with_method(chosen.alternative, **chosen.of_alternative())
    except analysis.AnalysisError as error:
        raise ValidationError({"alternative" if error.field == "method" else error.field: error.reason}) from error


def alternative_to(outcome: analysis.Evaluation, chosen: OptionalParts) -> analysis.Evaluation | None:
    if not chosen.alternative:
        return None
    try:
        return analysis.evaluate_otherwise(outcome, alternative_options(outcome.options, chosen))
    except analysis.AnalysisError as error:
        raise ValidationError(
            f"The alternative evaluation failed. {error.reason} Change the report's options."
        ) from error
