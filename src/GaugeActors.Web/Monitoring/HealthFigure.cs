namespace GaugeActors.Web.Monitoring;

/// <summary>A pack's state of health by capacity, as it is shown to a person.</summary>
/// <param name="Percent">Its capacity against a new pack's.</param>
/// <param name="Margin">In whole points, rounded up.</param>
internal readonly record struct HealthFigure(double Percent, double? Margin)
{
    // A gauge may give a figure before it has learned anything, but then with at least this margin.
    private const double UnlearnedMargin = 20;

    /// <summary>Null until something has been learned.</summary>
    public static HealthFigure? Of(PackStatus pack)
    {
        var margin = 100 * pack.FullMarginAh / pack.DesignCapacityAh;
        return pack.CapacityHealthPercent is { } percent && margin is not >= UnlearnedMargin
            ? new HealthFigure(percent, margin is { } points ? Math.Ceiling(Math.Round(points, 4)) : null)
            : null;
    }
}
