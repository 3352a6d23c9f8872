using System.Security.Cryptography;
using System.Text;
using GaugeActors.Events;
using GaugeActors.Storage;

namespace GaugeActors;

/// <summary>What a station has learned of a pack, to carry to another. Save it as JSON.</summary>
public sealed record PackExport
{
    private const int Version = 1;

    /// <summary>The format's version.</summary>
    public required int ExportVersion { get; init; }

    /// <summary>The pack's id.</summary>
    public required string PackId { get; init; }

    /// <summary>When it was exported.</summary>
    public DateTimeOffset ExportedAt { get; init; }

    /// <summary>The learned capacity, for a person to read. An import takes it from <see cref="State"/>.</summary>
    public double? CapacityAh { get; init; }

    /// <summary>The cycle count, likewise.</summary>
    public int CycleCount { get; init; }

    /// <summary>The gauge's state, lifetime figures and cycles: a <c>LearningImported</c> of the journal's schema.</summary>
    public required ReadOnlyMemory<byte> State { get; init; }

    /// <summary>SHA-256 of the id and the state, in hex. It finds damage; it is no signature.</summary>
    public required string Checksum { get; init; }

    internal static PackExport Of(PackStatus pack, LearningImported learning)
    {
        var state = GaugeSerializer.Write(learning);
        return new PackExport
        {
            ExportVersion = Version,
            PackId = pack.Id,
            ExportedAt = learning.At.Utc,
            CapacityAh = pack.CapacityAh,
            CycleCount = pack.CycleCount,
            State = state,
            Checksum = Hash(pack.Id, state),
        };
    }

    internal (LearningImported? Learning, Refusal? Refusal) Open()
    {
        if (ExportVersion != Version)
            return (null, Refusal.Invalid($"exportVersion is {ExportVersion}; this GaugeActors reads version {Version}."));
        if (!Hash(PackId, State.Span).Equals(Checksum, StringComparison.OrdinalIgnoreCase))
            return (null, Refusal.Invalid($"The export is damaged, or its packId was changed: the checksum does not match."));

        try
        {
            return (GaugeSerializer.Read<LearningImported>(State), null);
        }
        catch (Exception error) when (error is ProtoBuf.ProtoException or EndOfStreamException or InvalidOperationException or OverflowException)
        {
            return (null, Refusal.Invalid($"The export's state can't be read: {error.Message}"));
        }
    }

    private static string Hash(string id, ReadOnlySpan<byte> state) => Convert.ToHexStringLower(SHA256.HashData([.. Encoding.UTF8.GetBytes(id), .. state]));
}
