using GaugeActors.Bays;

namespace GaugeActors;

/// <summary>A request that a pack decides, and stores before it answers. Any may be answered with a <see cref="Refusal"/>.</summary>
internal interface IPackOrder : IPackMessage
{
    string? By => null;
}

/// <summary>Keeps a pack from being charged or handed out, in any bay. Answered with <see cref="PackAnswer"/>.</summary>
/// <param name="PackId">Its id.</param>
/// <param name="Reason">Why, for its history.</param>
public sealed record QuarantinePack(string PackId, string Reason) : IPackOrder
{
    /// <summary>Who gives the order, for the pack's history.</summary>
    public string? By { get; init; }
}

/// <summary>Ends a quarantine, and clears lasting alarms and the flags for heat and deep discharge. Answered with <see cref="PackAnswer"/>.</summary>
/// <param name="PackId">Its id.</param>
public sealed record ReleasePack(string PackId) : IPackOrder
{
    /// <summary>Who gives the order, for the pack's history.</summary>
    public string? By { get; init; }
}

/// <summary>Sets the charge of a pack in a bay. Answered with <see cref="PackAnswer"/>.</summary>
/// <param name="PackId">Its id.</param>
/// <param name="SocPercent">Its state of charge.</param>
public sealed record SetCharge(string PackId, double SocPercent) : IPackOrder
{
    /// <summary>Who gives the order, for the pack's history.</summary>
    public string? By { get; init; }
}

/// <summary>Asks for a pack's <see cref="HealthReport"/>.</summary>
/// <param name="PackId">Its id.</param>
public sealed record GetHealthReport(string PackId) : IPackOrder;

/// <summary>Asks for a pack's <see cref="PackExport"/>.</summary>
/// <param name="PackId">Its id.</param>
public sealed record ExportPack(string PackId) : IPackOrder;

/// <summary>Has a pack, seen here or not, take up what another station learned, at its next reading. Answered with <see cref="PackAnswer"/>.</summary>
/// <param name="Export">What that station exported.</param>
public sealed record ImportPack(PackExport Export) : IPackOrder
{
    /// <summary>Who gives the order, for the pack's history.</summary>
    public string? By { get; init; }

    string IPackMessage.PackId => Export.PackId;
}

/// <summary>Asks for one pack, present or not. Answered with <see cref="PackAnswer"/>.</summary>
/// <param name="PackId">Its id.</param>
public sealed record GetPack(string PackId) : IPackMessage;

/// <summary>One pack.</summary>
/// <param name="Pack">The pack, or null if it was never seen.</param>
public sealed record PackAnswer(PackStatus? Pack);

/// <summary>Tells the gauge that the charger has finished with a pack.</summary>
/// <param name="PackId">Its id.</param>
public sealed record ReportFull(string PackId) : IPackMessage;
