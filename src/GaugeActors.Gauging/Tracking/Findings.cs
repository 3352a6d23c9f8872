namespace GaugeActors.Gauging.Tracking;

/// <summary>Gathers one step's findings, and allocates nothing when there are none.</summary>
internal struct Findings
{
    private List<Finding>? _items;

    public readonly IReadOnlyList<Finding> All => _items ?? (IReadOnlyList<Finding>)Array.Empty<Finding>();

    public void Add(FindingKind kind, FormattableString reason, double correctionAh = 0) =>
        (_items ??= []).Add(new Finding(kind, reason, correctionAh));

    public void AddFull(bool byCharger, double correctionAh) =>
        Add(FindingKind.Full, $"Full: {(byCharger ? "the charger said so" : "the current tapered at the full voltage")}.", correctionAh);

    public void AddEmpty(Cell cell, double correctionAh = 0) =>
        Add(FindingKind.Empty, $"Empty: the voltage fell to {cell.EmptyVoltage:F2} V a cell.", correctionAh);
}
