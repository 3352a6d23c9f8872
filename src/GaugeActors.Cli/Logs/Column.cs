using GaugeActors.Cli.Logs.Tables;

namespace GaugeActors.Cli.Logs;

/// <summary>A column, and the unit that its bare numbers are read in. A cell that has a unit of its own is read in that.</summary>
internal sealed record Column(ColumnName Name, Unit Unit, bool IsGuessed)
{
    public int Index => Name.Index;

    /// <summary>Its cells have several units and its name has none, so a bare number could be in any of them.</summary>
    public bool HasMixedUnits { get; init; }

    public double? Read(TableRow row, bool commaIsDecimal) => Measurement.In(row[Index], commaIsDecimal)?.As(Unit.Quantity, HasMixedUnits ? null : Unit);

    /// <summary>What is wrong with a cell that can't be read.</summary>
    public string Fault(TableRow row) => $"{Name.Text} is \"{CellText.Excerpt(row[Index])}\"" + Measurement.In(row[Index]) switch
    {
        { UnitText.Length: > 0 } cell when cell.Unit?.Quantity != Unit.Quantity => $", and \"{cell.UnitText}\" is no unit of {LogOptions.Lower(Unit.Quantity)}",
        { UnitText: "" } when HasMixedUnits => ", with no unit among cells that have several",
        _ => "",
    };

    public override string ToString() => $"\"{Name.Text}\" in {(HasMixedUnits ? "each cell's own unit" : Unit.Name)}{(IsGuessed ? " (guessed)" : "")}";
}

/// <summary>A column of times, and how they are written.</summary>
internal sealed record TimeColumn(Column Column, TimeForm Form, bool DayFirst = false)
{
    public override string ToString() => Form switch
    {
        TimeForm.Number => $"{Column}",
        TimeForm.Clock => $"\"{Column.Name.Text}\" as hh:mm:ss",
        _ => $"\"{Column.Name.Text}\" as dates",
    };
}
