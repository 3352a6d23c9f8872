using GaugeActors.Configuration;
using GaugeActors.Devices;
using GaugeActors.Devices.Bms;
using GaugeActors.Devices.Serial;
using GaugeActors.Gauging;

namespace GaugeActors.Cli.BringUp;

/// <summary>A pack that answered on a serial line.</summary>
internal sealed record FoundPack(ChipKind Chip, int Baud, int? Address, BmsValues Values);

/// <summary>Looks for packs on a serial line by every protocol, speed and address. It only reads.</summary>
/// <param name="open">Opens the line at a speed.</param>
/// <param name="cancel">Ends the search.</param>
internal sealed class PortScan(Func<int, ISerialLine> open, CancellationToken cancel)
{
    /// <summary>Only so many of a protocol's addresses are tried until it has answered.</summary>
    public const int LikelyAddresses = 16;

    // A line that is full of noise takes seconds for each request.
    private const int MostGlitches = 3;

    private readonly Dictionary<string, string> _glitches = [];

    /// <summary>The places where bytes came that could not be used, and why.</summary>
    public IEnumerable<string> Glitches => _glitches.Select(glitch => $"{glitch.Key}: {glitch.Value}");

    public static IEnumerable<ChipKind> Chips => ChipKind.All.Where(chip => chip is { Protocol: Protocol.Serial, Bauds.Count: > 0, CreateReader: not null });

    public static string Place(ChipKind chip, int baud, int? address) => $"{chip.Name} at {baud} baud{(address is null ? "" : $", address {address}")}";

    /// <summary>Every pack of the first protocol that answers.</summary>
    public IReadOnlyList<FoundPack> Run()
    {
        var ways = Chips.SelectMany(chip => chip.Bauds.Select(baud => (Chip: chip, Baud: baud))).ToList();

        // Most packs are at their first address, so those come first. A board that sleeps misses the request that wakes it.
        var tries = ways.Select(way => (way.Chip, way.Baud, Addresses: Enumerable.Repeat(Addresses(way.Chip).First(), 2)))
            .Concat(ways.Select(way => (way.Chip, way.Baud, Addresses: Addresses(way.Chip).Take(1..LikelyAddresses))));
        foreach (var (chip, baud, addresses) in tries.Where(next => next.Addresses.Any()))
        {
            using var line = open(baud);
            var known = _glitches.Count;
            if (addresses.TakeWhile(_ => _glitches.Count < known + MostGlitches).Select(address => Ask(line, chip, baud, address)).FirstOrDefault(pack => pack is not null) is { } first)
                return AllPacks(line, first);
        }

        return [];
    }

    private static IEnumerable<int?> Addresses(ChipKind chip) => chip.Addresses is var (first, last) ? Enumerable.Range(first, last - first + 1).Cast<int?>() : [null];

    private List<FoundPack> AllPacks(ISerialLine line, FoundPack first)
    {
        _glitches.Clear();
        FoundPack? Other(int? address) => Ask(line, first.Chip, first.Baud, address);
        return [.. Addresses(first.Chip).Select((address, index) => address == first.Address ? first : Other(address) ?? (index < LikelyAddresses ? Other(address) : null)).OfType<FoundPack>()];
    }

    private FoundPack? Ask(ISerialLine line, ChipKind chip, int baud, int? address)
    {
        cancel.ThrowIfCancellationRequested();
        var context = new DriverContext(new LineLink(line), CellProfile.Shipped("generic-nmc")!.Cell) { Address = address, Map = MapFile.Shipped(chip.Name) };
        try
        {
            if (chip.CreateReader!(context).Read(line, BmsDetail.First) is not { } values)
                return null;
            _glitches.Remove(Place(chip, baud, address));
            return new FoundPack(chip, baud, address, values);
        }
        catch (Exception error) when (error is GlitchException or ChipRefusedException)
        {
            _glitches[Place(chip, baud, address)] = error.Message;
            return null;
        }
    }

    private sealed class LineLink(IBusPort line) : IDeviceLink
    {
        public TimeProvider Clock => TimeProvider.System;

        public Task<TResult> RunAsync<TPort, TResult>(Func<TPort, TResult> transaction)
            where TPort : IBusPort => Task.FromResult(transaction((TPort)line));
    }
}
