namespace GaugeActors.Devices;

/// <summary>One bay's chip, or any other source of readings. Calls never overlap, and a restarted bay makes a new driver.</summary>
public interface IChipDriver
{
    /// <summary>
    /// Identifies the chip: returns a confirmed id, an empty string for a chip that has none, or null if nothing answers.
    /// </summary>
    /// <remarks>Called at the presence interval, so it should be quick. It only reads.</remarks>
    Task<string?> IdentifyAsync();

    /// <summary>Makes the chip last identified ready to be read, and describes it.</summary>
    Task<ChipDescription> SetUpAsync();

    /// <summary>Takes a confirmed reading of that same chip.</summary>
    /// <exception cref="PackGoneException">It is no longer there.</exception>
    Task<Reading> ReadAsync();

    /// <summary>
    /// Reads what can stop a charger, at each voltage check: the voltages, the temperatures, the pack's alarms, switches and requests, and
    /// the current if the chip measures one. Counters and a report are not needed. By default it takes a whole reading.
    /// </summary>
    /// <returns>Null if the chip is asleep, and so has nothing new to say.</returns>
    async Task<Reading?> CheckAsync() => await ReadAsync();

    /// <summary>Reads the voltage alone, where that is cheaper than a whole reading.</summary>
    async Task<double?> ReadVoltageAsync() => (await ReadAsync()).VoltageV;

    /// <summary>Called at each maintenance, at power-down, and after a reset has been stored. Clear the chip's reset flag here.</summary>
    Task MaintainAsync(Maintenance work) => Task.CompletedTask;

    /// <summary>Its pack has no identity, and is not the one that was there before. Readings are refused until this is set back.</summary>
    internal bool WasSwapped
    {
        get => false;
        set { }
    }

    /// <summary>Called before each reading with the last stored report, for a chip that loses what it learned on a reset.</summary>
    internal void Recall(ChipReport? stored)
    {
    }
}
