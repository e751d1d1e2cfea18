"""How hard Hypothesis looks, and how a run is made repeatable."""

from hypothesis import HealthCheck, Phase, settings
from hypothesis.internal.conjecture import engine, providers

EXAMPLES = {"quick": 12, "standard": 60, "thorough": 1200}  # for each law
SHRINK_SECONDS = 5


def load(profile: str, shrink: bool) -> None:
    settings.register_profile(
        profile,
        max_examples=EXAMPLES[profile],
        phases=[Phase.explicit, Phase.generate, *[Phase.shrink] * shrink],
        deadline=None,
        database=None,
        derandomize=True,  # for tests outside the suite; those in it get their own seeds
        print_blob=False,
        report_multiple_bugs=False,
        suppress_health_check=list(HealthCheck),
    )
    settings.load_profile(profile)
    # Hypothesis also draws the constants of whichever modules happen to be imported. A seed must
    # give the same cases to every command, so that a failure's line reproduces it.
    if hasattr(providers, "_local_constants"):
        providers._get_local_constants = lambda: providers._local_constants


def limit_shrinking(failures: int) -> None:
    """Shrink each further failure for less time: one fault often fails many tests."""
    engine.MAX_SHRINKING_SECONDS = SHRINK_SECONDS / (1 + failures)  # type: ignore[assignment]
