namespace GaugeActors.Gauging.Tracking;

/// <summary>Gathers one step's findings, and allocates nothing when there are none.</summary>
internal struct Findings
{
    private List<Finding>? _items;

    public readonly IReadOnlyList<Finding> All => _items ?? (IReadOnlyList<Finding>)Array.Empty<Finding>();

    public void Add(FindingKind kind, FormattableString reason, double correctionAh = 0) =>
        (_items ??= []).Add(new Finding(kind, reason, correctionAh));
}
