namespace GaugeActors.Devices.Bms;

/// <summary>Drives a pack that measures its own current, whatever its protocol. Each probe of the bay is also a poll of that current.</summary>
internal sealed class BmsDriver(string name, Func<IBmsReader> createReader, DriverContext context) : IChipDriver
{
    // The current that is taken to go unseen, as a C-rate, unless the bay says otherwise.
    private const double UsualThresholdRate = 0.005;

    // By its own figure, a pack is full from the first percentage, once its charge has tapered, down to the second.
    private const double FullPercent = 99.5, StillFullPercent = 98, NearTaper = 2;

    // A pack's voltage may come in steps this large. A pack of one cell gives the same voltage more finely, as that cell's.
    private const double CoarsestStepV = 0.1;

    private readonly BmsTracker _tracker = (BmsTracker)(context.Kept.Value ??= new BmsTracker(context.Link.Clock));
    private IBmsReader _reader = createReader();
    private bool _isKnown, _isFull;
    private string? _setUpFor;

    bool IChipDriver.WasSwapped
    {
        get => _tracker.WasSwapped;
        set => _tracker.WasSwapped = value;
    }

    private string Identity => SerialNumber.Of(_tracker.Last?.Serial) is { } serial ? $"{name}-{serial}" : "";

    private CurrentDoubt Doubt => new()
    {
        StepA = _reader.CurrentStepA,
        ThresholdA = context.Bms.ThresholdA ?? Math.Max(_reader.CurrentStepA / 2, UsualThresholdRate * context.Cell.CapacityAh),
    };

    // A charge can't be seen to taper further than its current can be read.
    private double TaperCurrentA => Math.Max(context.Cell.TaperCurrentA, Math.Max(Doubt.ThresholdA, Doubt.StepA));

    public async Task<string?> IdentifyAsync() => await PollAsync(BmsDetail.Current) is null ? null : Identity;

    // The capacity in a board is its owner's setting, and often the factory's, so the bay's is used. Its cells it has counted itself.
    public Task<ChipDescription> SetUpAsync()
    {
        var pack = _tracker.Last ?? throw new InvalidOperationException("No pack has been identified.");
        (_setUpFor, _isFull) = (Identity, false);
        return Task.FromResult(new ChipDescription
        {
            CurrentDoubt = Doubt,
            Memory = new PackMemory
            {
                State = MemoryState.Unrecognised,
                Manufacturer = (pack.Maker, pack.Model, pack.Made) is (null, null, null) ? null : new ManufacturerData { Name = pack.Maker, Model = pack.Model, Date = pack.Made },
                Design = new DesignData { CapacityAh = context.Cell.CapacityAh, TaperCurrentA = TaperCurrentA, Series = pack.Series ?? pack.Reading.CellVoltagesV?.Count },
            },
        });
    }

    public async Task<Reading> ReadAsync()
    {
        var pack = await PollAsync(BmsDetail.Whole) ?? throw new PackGoneException("The pack no longer answers.");
        if (Identity != _setUpFor || _tracker.WasSwapped)
            throw new PackGoneException("Another pack is in its place.");

        var (hasCurrent, percent) = (pack.Reading.CurrentA is not null, pack.SocPercent ?? 100 * pack.RemainingAh / (pack.FullAh > 0 ? pack.FullAh : null));
        var wantsOurs = context.Bms.Show is { } shown ? shown == SocSource.Gauge : context.Cell.Profiles.Count > 0;
        return pack.Reading with
        {
            VoltageV = pack.Reading.CellVoltagesV is [var only] && Math.Abs(only - pack.Reading.VoltageV ?? 0) <= CoarsestStepV ? only : pack.Reading.VoltageV,
            Counters = _tracker.Counters,
            Own = new OwnFigures { SocPercent = (float?)percent, RemainingAh = (float?)pack.RemainingAh, Cycles = pack.Cycles },
            Report = percent is null || (wantsOurs && hasCurrent) ? null : Report(pack, Math.Clamp(percent.Value, 0, 100)),
        };
    }

    private ChipReport Report(BmsValues pack, double percent)
    {
        _isFull = _isFull ? percent > StillFullPercent : percent >= FullPercent && Math.Abs(pack.Reading.CurrentA ?? 0) <= NearTaper * TaperCurrentA;
        var fullAh = pack.FullAh > 0 ? pack.FullAh.Value : pack.DesignAh > 0 ? pack.DesignAh.Value : context.Cell.CapacityAh;
        return new ChipReport
        {
            SocPercent = percent,
            RemainingAh = pack.RemainingAh ?? percent / 100 * fullAh,
            FullAh = fullAh,
            HealthPercent = pack.HealthPercent,
            CycleCount = pack.Cycles,
            IsFull = _isFull,
            IsEmpty = percent == 0,
        };
    }

    // A pack that is new, or may be, is read whole by a new reader, as it may have other firmware.
    private async Task<BmsValues?> PollAsync(BmsDetail detail)
    {
        var pack = _isKnown ? await AskAsync(detail) : null;
        if (!_isKnown || (pack is not null && _tracker.IsOtherPack(pack)))
        {
            _reader = createReader();
            pack = await AskAsync(BmsDetail.First);
        }

        _isKnown = pack is not null;
        if (pack is null)
            _tracker.OnSilence();
        else
            _tracker.OnPoll(pack);
        return pack;
    }

    // A board that sleeps misses the request that wakes it.
    private Task<BmsValues?> AskAsync(BmsDetail detail) => context.Link.RunAsync((IBusPort port) => _reader.Read(port, detail) ?? _reader.Read(port, detail));
}
