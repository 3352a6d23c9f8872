namespace GaugeActors.Cli.Charts;

/// <summary>A series of any length in fixed memory: the lowest and highest point of each slice of its x axis.</summary>
/// <param name="fromX">Where the axis starts.</param>
/// <param name="toX">Where it ends.</param>
internal sealed class Trace(double fromX, double toX)
{
    // About one for each pixel of a wide chart.
    private const int Slices = 700;

    private readonly Slice?[] _slices = new Slice?[Slices];
    private bool _broken = true;

    public bool IsEmpty => !Filled.Any();

    public double Least => Filled.Min(slice => slice.Low.Y);

    public double Most => Filled.Max(slice => slice.High.Y);

    private IEnumerable<Slice> Filled => _slices.OfType<Slice>();

    /// <summary>Adds the next point, in order of x. An unknown value breaks the line.</summary>
    public void Add(double x, double? y) => Add(x, y, y);

    /// <summary>Adds the next span of a band.</summary>
    public void Add(double x, double? low, double? high)
    {
        if ((low, high) is not ({ } bottom, { } top) || !double.IsFinite(bottom + top))
        {
            _broken = true;
            return;
        }

        ref var slice = ref _slices[toX > fromX ? (int)Math.Clamp((x - fromX) / (toX - fromX) * Slices, 0, Slices - 1) : 0];
        slice = slice is { } old
            ? old with { Low = bottom < old.Low.Y ? (x, bottom) : old.Low, High = top >= old.High.Y ? (x, top) : old.High }
            : new Slice((x, bottom), (x, top), _broken);
        _broken = false;
    }

    /// <summary>The unbroken stretches, in order.</summary>
    public IEnumerable<IReadOnlyList<Slice>> Stretches()
    {
        var stretches = new List<List<Slice>>();
        foreach (var slice in Filled)
        {
            if (slice.FollowsBreak)
                stretches.Add([]);
            stretches[^1].Add(slice);
        }

        return stretches;
    }

    internal readonly record struct Slice((double X, double Y) Low, (double X, double Y) High, bool FollowsBreak);
}
