using System.Runtime.Serialization;

namespace GaugeActors.Uplink.Protocol;

/// <summary>What a station sends. Any part may be empty, and sending it twice does no harm.</summary>
[DataContract]
internal sealed record Upload
{
    /// <summary>It must be the name that the credential was given to.</summary>
    [DataMember(Order = 1)]
    public string Station { get; init; } = "";

    [DataMember(Order = 2)]
    public StayReport[] Stays { get; init; } = [];

    /// <summary>Those that were ordered, raised or released at the station.</summary>
    [DataMember(Order = 3)]
    public Hold[] Holds { get; init; } = [];

    [DataMember(Order = 4)]
    public StationReport? Status { get; init; }

    /// <summary>The packs whose learning the station would like.</summary>
    [DataMember(Order = 5)]
    public string[] Arrived { get; init; } = [];

    /// <summary>The <see cref="UploadAnswer.HoldsUpTo"/> that the station has taken up.</summary>
    [DataMember(Order = 6)]
    public long HoldsAfter { get; init; }

    /// <summary>The <see cref="UploadAnswer.HubId"/> that it is from.</summary>
    [DataMember(Order = 7)]
    public ulong HubId { get; init; }

    /// <summary>The newest report of a stay that this hub has taken from the station.</summary>
    [DataMember(Order = 8)]
    public StayMark? Newest { get; init; }
}

/// <summary>Names a stay, and how far on it was reported.</summary>
[DataContract]
internal sealed record StayMark
{
    [DataMember(Order = 1)]
    public string PackId { get; init; } = "";

    [DataMember(Order = 2)]
    public ulong Id { get; init; }

    [DataMember(Order = 3)]
    public long DurationMs { get; init; }
}

/// <summary>A station's state now.</summary>
[DataContract]
internal sealed record StationReport
{
    [DataMember(Order = 1)]
    public int Bays { get; init; }

    [DataMember(Order = 2)]
    public int Packs { get; init; }

    [DataMember(Order = 3)]
    public int ReadyPacks { get; init; }

    /// <summary>Each names its bay and pack.</summary>
    [DataMember(Order = 4)]
    public string[] Alarms { get; init; } = [];

    /// <summary>From the station's health.</summary>
    [DataMember(Order = 5)]
    public string[] Problems { get; init; } = [];

    [DataMember(Order = 6)]
    public string? Version { get; init; }
}

/// <summary>All of the upload is stored, unless <see cref="HasLostStays"/>.</summary>
[DataContract]
internal sealed record UploadAnswer
{
    /// <summary>The hub's clock as it answered, in Unix milliseconds.</summary>
    [DataMember(Order = 1)]
    public long HubTimeMs { get; init; }

    /// <summary>Names the hub's database. When it changes, the station sends its whole history again.</summary>
    [DataMember(Order = 2)]
    public ulong HubId { get; init; }

    /// <summary>The fleet's holds that have changed since <see cref="Upload.HoldsAfter"/>, oldest change first.</summary>
    [DataMember(Order = 3)]
    public Hold[] Holds { get; init; } = [];

    [DataMember(Order = 4)]
    public long HoldsUpTo { get; init; }

    [DataMember(Order = 5)]
    public bool HasMoreHolds { get; init; }

    /// <summary>For those arrivals that another station learned of last.</summary>
    [DataMember(Order = 6)]
    public PackLearning[] Learning { get; init; } = [];

    /// <summary>The hub lacks <see cref="Upload.Newest"/>, and took none of the upload. The station is to send its whole history again.</summary>
    [DataMember(Order = 7)]
    public bool HasLostStays { get; init; }
}

/// <summary>What the station that last had a pack had learned of it.</summary>
[DataContract]
internal sealed record PackLearning
{
    [DataMember(Order = 1)]
    public string PackId { get; init; } = "";

    /// <summary>The state of a <see cref="PackExport"/>.</summary>
    [DataMember(Order = 2)]
    public byte[] State { get; init; } = [];

    [DataMember(Order = 3)]
    public string Station { get; init; } = "";

    [DataMember(Order = 4)]
    public long LeftAtMs { get; init; }
}

/// <summary>A station's request for a credential of its own, which it makes itself. Sending it again does no harm.</summary>
[DataContract]
internal sealed record Enrolment
{
    [DataMember(Order = 1)]
    public string Station { get; init; } = "";

    /// <summary>Given by an operator of the hub, and good for one station.</summary>
    [DataMember(Order = 2)]
    public string Code { get; init; } = "";

    [DataMember(Order = 3)]
    public string Credential { get; init; } = "";
}
