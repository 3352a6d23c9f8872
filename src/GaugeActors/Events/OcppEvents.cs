using System.Runtime.Serialization;

namespace GaugeActors.Events;

/// <summary>A change to what the OCPP link keeps. Messages are stored together with the state that they report. A snapshot is one change that holds it all.</summary>
[DataContract]
internal sealed record OcppChange : IStored
{
    [DataMember(Order = 1)]
    public OcppMessage[] Queued { get; init; } = [];

    /// <summary>The numbers of the messages that were delivered or given up.</summary>
    [DataMember(Order = 2)]
    public long[] Removed { get; init; } = [];

    [DataMember(Order = 3)]
    public OcppBay[] Bays { get; init; } = [];

    [DataMember(Order = 4)]
    public OcppSwapProgress? Swap { get; init; }

    [DataMember(Order = 5)]
    public OcppSetting[] Settings { get; init; } = [];

    [DataMember(Order = 6)]
    public OcppToken[] Tokens { get; init; } = [];

    /// <summary>The number of the last message that was ever queued.</summary>
    [DataMember(Order = 7)]
    public long LastNumber { get; init; }
}

/// <summary>A request that waits to be sent.</summary>
[DataContract]
internal sealed record OcppMessage
{
    [DataMember(Order = 1)]
    public long Number { get; init; }

    /// <summary>Its message id, which is the same each time that it is sent.</summary>
    [DataMember(Order = 2)]
    public string Id { get; init; } = "";

    [DataMember(Order = 3)]
    public string Action { get; init; } = "";

    /// <summary>JSON.</summary>
    [DataMember(Order = 4)]
    public string Payload { get; init; } = "";

    /// <summary>Leaves out the payload, which may hold a customer's token.</summary>
    public override string ToString() => Action;
}

/// <summary>What the back office has been told of a bay.</summary>
[DataContract]
internal sealed record OcppBay
{
    [DataMember(Order = 1)]
    public string Name { get; init; } = "";

    [DataMember(Order = 2)]
    public string? Status { get; init; }

    [DataMember(Order = 3)]
    public OcppTransaction? Transaction { get; init; }

    /// <summary>The alarms that have been raised and not cleared.</summary>
    [DataMember(Order = 4)]
    public string[] Problems { get; init; } = [];
}

/// <summary>A pack's stay in a bay.</summary>
[DataContract]
internal sealed record OcppTransaction
{
    [DataMember(Order = 1)]
    public string Id { get; init; } = "";

    [DataMember(Order = 2)]
    public string PackId { get; init; } = "";

    /// <summary>That of its last event.</summary>
    [DataMember(Order = 3)]
    public int SeqNo { get; init; }

    [DataMember(Order = 4)]
    public string ChargingState { get; init; } = "";

    [DataMember(Order = 5)]
    public double SocPercent { get; init; }

    /// <summary>The pack's lifetime total, up to which the energy has been counted.</summary>
    [DataMember(Order = 6)]
    public double ChargedAh { get; init; }

    [DataMember(Order = 7)]
    public double EnergyWh { get; init; }

    [DataMember(Order = 8)]
    public long ReportedUtcTicks { get; init; }
}

/// <summary>The first swap that has not been reported to its end.</summary>
[DataContract]
internal sealed record OcppSwapProgress
{
    [DataMember(Order = 1)]
    public long Number { get; init; }

    /// <summary>How many of its packs have been reported as in.</summary>
    [DataMember(Order = 2)]
    public int PacksIn { get; init; }

    [DataMember(Order = 3)]
    public int PacksOut { get; init; }
}

/// <summary>A variable, availability or charging profile that the back office set.</summary>
[DataContract]
internal sealed record OcppSetting
{
    [DataMember(Order = 1)]
    public string Key { get; init; } = "";

    /// <summary>Null removes it.</summary>
    [DataMember(Order = 2)]
    public string? Value { get; init; }
}

/// <summary>A token that the back office accepted.</summary>
[DataContract]
internal sealed record OcppToken
{
    [DataMember(Order = 1)]
    public string Hash { get; init; } = "";

    /// <summary>0 removes it.</summary>
    [DataMember(Order = 2)]
    public long ExpiresUtcTicks { get; init; }
}
