namespace GaugeActors.Devices.Bms;

/// <summary>Drives a pack that measures its own current, whatever its protocol.</summary>
internal sealed class BmsDriver(string name, Func<IBmsReader> createReader, DriverContext context) : IChipDriver
{
    private readonly IBmsReader _reader = createReader();

    public async Task<string?> IdentifyAsync() => await AskAsync(BmsDetail.Whole) is not { } pack ? null : SerialNumber.Of(pack.Serial) is { } serial ? $"{name}-{serial}" : "";

    public Task<ChipDescription> SetUpAsync() => Task.FromResult(new ChipDescription());

    public async Task<Reading> ReadAsync()
    {
        var pack = await AskAsync(BmsDetail.Whole) ?? throw new PackGoneException("The pack no longer answers.");
        return pack.Reading with { Report = new ChipReport { SocPercent = pack.SocPercent, RemainingAh = pack.RemainingAh, FullAh = pack.FullAh, CycleCount = pack.Cycles } };
    }

    // A board that sleeps misses the request that wakes it.
    private Task<BmsValues?> AskAsync(BmsDetail detail) => context.Link.RunAsync((IBusPort port) => _reader.Read(port, detail) ?? _reader.Read(port, detail));
}
