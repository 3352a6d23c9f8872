using GaugeActors.Simulation;

namespace GaugeActors.Benchmarks.Chaos;

/// <summary>What an id's totals should be for as long as it stands for one chip: what they were before, and that chip's charge since.</summary>
internal sealed record Expectation(SimulatedChip Chip, int? Visit, Account In, Account Out)
{
    /// <param name="chip">The chip, at a reading.</param>
    /// <param name="visit">The bay's count of packs, if the chip has no identity.</param>
    public Expectation(SimulatedChip chip, int? visit)
        : this(chip, visit, new Account(chip, 1), new Account(chip, -1))
    {
    }

    public (double In, double Out) Before { get; init; }

    public Expectation Copy() => this with { In = new Account(In), Out = new Account(Out) };

    public void Each(Action<Account> change)
    {
        change(In);
        change(Out);
    }
}
