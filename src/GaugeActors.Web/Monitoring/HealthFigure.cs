namespace GaugeActors.Web.Monitoring;

/// <summary>A pack's state of health by capacity, as it is shown to a person.</summary>
/// <param name="Percent">Its capacity against a new pack's.</param>
/// <param name="Margin">In whole points, rounded up.</param>
internal readonly record struct HealthFigure(double Percent, double? Margin)
{
    // The model gives a figure before it has learned anything, with at least this margin.
    private const double UnlearnedMargin = 20;

    /// <summary>Null until something has been learned.</summary>
    public static HealthFigure? Of(PackStatus pack)
    {
        var margin = 100 * pack.FullMarginAh / pack.DesignCapacityAh;
        return pack.CapacityHealthPercent is { } percent && !(pack.RemainingWh is not null && margin >= UnlearnedMargin)
            ? new HealthFigure(percent, margin is { } points ? Math.Ceiling(Math.Round(points, 4)) : null)
            : null;
    }
}
