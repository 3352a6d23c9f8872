using GaugeActors.Gauging;

namespace GaugeActors.Devices;

/// <summary>One bay's chip, or any other source of readings. Calls never overlap, and a restarted bay makes a new driver.</summary>
public interface IChipDriver
{
    /// <summary>Who is there: a confirmed id, an empty string for a chip that has none, or null if nothing answers.</summary>
    /// <remarks>Called at the presence interval, so it should be quick. It only reads.</remarks>
    Task<string?> IdentifyAsync();

    /// <summary>Makes the chip last identified ready to be read, and describes it.</summary>
    Task<ChipDescription> SetUpAsync();

    /// <summary>Takes a confirmed reading of that same chip.</summary>
    /// <exception cref="PackGoneException">It is no longer there.</exception>
    Task<Reading> ReadAsync();

    /// <summary>Reads the voltage alone, where that is cheaper than a whole reading.</summary>
    async Task<double?> ReadVoltageAsync() => (await ReadAsync()).VoltageV;

    /// <summary>Does the parts of the work that the chip has a use for.</summary>
    Task MaintainAsync(Maintenance work) => Task.CompletedTask;

    /// <summary>Is told, before each reading, the last report that the journal holds: for a chip that forgets what it learned.</summary>
    void Recall(ChipReport? stored)
    {
    }
}

/// <summary>What a driver is made from.</summary>
/// <param name="Link">The way to the chip.</param>
/// <param name="Cell">The bay's cell.</param>
public sealed record DriverContext(IDeviceLink Link, Cell Cell)
{
    /// <summary>The bay's name.</summary>
    public string Bay { get; init; } = "";

    /// <summary>The bay's sense resistor, if it names one.</summary>
    public double? SenseMilliohms { get; init; }

    /// <summary>The chip's 7-bit I2C address; null for its default.</summary>
    public int? Address { get; init; }

    /// <summary>Sets the gauge's CE or wake pin; null if the bay has none.</summary>
    public Action<bool>? SetWake { get; init; }

    /// <summary>Reads the adapter-present pin; null if the bay has none.</summary>
    public Func<bool>? IsAdapterPresent { get; init; }

    internal MonitorSettings Monitor { get; init; } = new();

    internal Twl6030Settings Twl6030 { get; init; } = new();

    internal ImpedanceTrackSettings ImpedanceTrack { get; init; } = new();

    internal SbsSettings Sbs { get; init; } = new();
}
