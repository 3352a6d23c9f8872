using GaugeActors.Simulation;

namespace GaugeActors.Cli.Demo;

/// <summary>A simulated scooter's pack: unlike cells in series behind an imperfect sensor, which wear with each ride.</summary>
internal sealed class ScooterPack
{
    /// <summary>The wear of one cycle, as shares of a new pack's: it loses a fifth of its capacity in 400.</summary>
    public const double CapacityLossPerCycle = 0.0005, ResistanceGrowthPerCycle = 0.001;

    // It ages no further, so that a demo that is left running for days still has packs to hand out.
    private const int MostCycles = 360;

    // A ride ends at a share of charge in this range. One that used at least the last counts as a cycle.
    private const double LeastLeft = 0.15, MostLeft = 0.35, CycleShare = 0.4;

    private const int WeakCellNumber = 9;
    private const double WeakCapacity = 0.75, WeakLowBy = 0.06;

    private readonly PackRecord _record;
    private readonly Random _random;
    private readonly double _size, _resistance;
    private double _leftWith;

    public ScooterPack(PackRecord record, TimeProvider clock)
    {
        var design = ScooterDesign.Cell;
        (_record, _random, _leftWith) = (record, new Random(HashOf(record.Serial)), record.Charge);
        (_size, _resistance, UsualC) = (Between(0.985, 1.015), Between(0.92, 1.08), Between(22, 29));
        Cell = new ModelCell(clock, design.CapacityAh, record.Charge, design.Series);
        Cell.SetTemperature(UsualC);
        for (var number = 1; number <= design.Series; number++)
        {
            var (capacity, lowBy) = record.Defect == Defect.WeakCell && number == WeakCellNumber ? (WeakCapacity, WeakLowBy) : (Between(0.992, 1.008), Between(0, 0.008));

            // The cells were balanced when full, so a smaller one has fallen further since.
            Cell.SetCell(number, (1 - record.Charge) * (1 - 1 / capacity) - lowBy, capacity, Between(0.96, 1.04));
        }

        Chip = SimulatedChip.Create(record.Chip, Cell, (uint)record.Serial, ScooterDesign.SenseMilliohms);
        Chip.GainError = Between(0.995, 1.005);
        (Chip as SimulatedBms)?.Share = record.BmsCharge ?? record.Charge;
        AgeTo(record.Cycles);
    }

    public SimulatedChip Chip { get; }

    public ModelCell Cell { get; }

    /// <summary>Its temperature when nothing is wrong.</summary>
    public double UsualC { get; }

    public int Serial => _record.Serial;

    public Defect Defect => _record.Defect;

    public int Cycles { get; private set; }

    /// <summary>Its bay; null while it is away.</summary>
    public string? Bay { get; private set; }

    /// <summary>The bay that it last left, in this run.</summary>
    public string? LastBay { get; private set; }

    /// <summary>Whoever took it from there, if they gave a token.</summary>
    public string? Rider { get; set; }

    /// <summary>The share of its capacity that it holds now.</summary>
    public double Charge
    {
        get
        {
            Cell.CatchUp();
            return Cell.Charge;
        }
    }

    /// <summary>Its true capacity against a typical new pack's.</summary>
    public double Health => Cell.CapacityAh / Cell.DesignAh * (Defect == Defect.WeakCell ? WeakCapacity : 1);

    /// <summary>It is low enough for a rider to bring it back.</summary>
    public bool IsSpent => Charge <= MostLeft;

    public PackRecord ToRecord() => _record with { Bay = Bay, Charge = Math.Round(Charge, 5), Cycles = Cycles, BmsCharge = (Chip as SimulatedBms)?.Share };

    public void Leave()
    {
        (LastBay, Bay, _leftWith) = (Bay, null, Charge);
        if (!IsSpent)
            Cell.GoOnTrip(Between(0.7, 1) * Cell.DesignAh, Between(LeastLeft, MostLeft));
    }

    public void Arrive(string bay)
    {
        Cell.Rest();
        Bay = bay;
        if (_leftWith - Charge >= CycleShare)
            AgeTo(Cycles + 1);
    }

    // Neighbouring seeds would give the generator alike first numbers.
    private static int HashOf(int serial) => BitConverter.ToInt32(System.Security.Cryptography.SHA256.HashData(BitConverter.GetBytes(serial)));

    private void AgeTo(int cycles)
    {
        var worn = Math.Min(Cycles = cycles, MostCycles);
        Cell.Fade(_size * (1 - CapacityLossPerCycle * worn), _resistance * (1 + ResistanceGrowthPerCycle * worn));
        (Chip as SimulatedBms)?.Cycles = cycles;
    }

    private double Between(double least, double most) => double.Lerp(least, most, _random.NextDouble());
}
