"""Numbers as they are printed for people, in the terminal and in papers."""

from hcrlab.performance.statistics import Statistic
from hcrlab.performance.summary import Summary

KEY_STATISTICS = (
    *("catch_mean", "aav", "ssb_final_over_k", "ssb_final_over_start", "harvest_rate_mean"),
    *("risk_limit_final", "risk_limit_ever", "closure_years"),
)
HOW_TO_READ = "Median [5th; 95th percentile] over all futures. Risks and shares of years are means."


def heading(about: Statistic) -> str:
    return f"{about.label}, {about.unit}"


def cell(about: Statistic, summary: Summary) -> str:
    def shown(value: float) -> str:
        if about.unit == "%":
            return "<0.1" if 0 < value < 0.0005 else f"{100 * value:.1f}"
        return f"{round(value):,}" if about.unit == "t" else f"{value:,.2f}"

    if about.headline == "mean":
        return shown(summary.mean)
    return f"{shown(summary.median)} [{shown(summary.p05)}; {shown(summary.p95)}]"
