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

    /// <param name="weak">The cell.</param>
    /// <param name="lowBy">The share of capacity by which its charge is below the others'; negative if it is above.</param>
    /// <param name="lostShare">The share of their capacity that it lacks.</param>
    public void AddWeakCell(WeakCell weak, double lowBy, double lostShare)
    {
        var (number, loss, points, side) = (weak.Number, weak.LossPercent, 100 * Math.Abs(lowBy), lowBy > 0 ? "less" : "more");
        if (weak.Cause == WeakCellCause.LostCapacity)
            Add(FindingKind.WeakCell, $"Cell {number} has {100 * lostShare:F0} % less capacity than the others, and the pack delivers {loss} % less. Balancing can't bring that capacity back.");
        else if (weak.Cause == WeakCellCause.Imbalance)
            Add(FindingKind.WeakCell, $"Cell {number} holds {points:F0} % {side} charge than the others, and the pack delivers {loss} % less. Balancing would help.");
        else
            Add(FindingKind.WeakCell, $"Cell {number} limits the pack, which delivers about {loss} % less. It is not yet known whether balancing would help.");
    }

    public void AddCellRecovered(int number) => Add(FindingKind.WeakCell, $"Cell {number} no longer limits the pack.");
}
