namespace GaugeActors.Devices.Monitors;

/// <summary>Access to a monitor over HDQ or SDQ. Every operation checks that the chip is still the one last identified.</summary>
internal abstract class MonitorLink
{
    /// <summary>The bytes that the chip was last identified by.</summary>
    public byte[] Identity { get; protected set; } = [];

    /// <inheritdoc cref="IChipDriver.IdentifyAsync" />
    public abstract Task<string?> IdentifyAsync();

    /// <summary>Runs work, which is handed a check that throws if the chip is no longer the same.</summary>
    public abstract Task<T> RunAsync<T>(Func<IMonitorRegisters, Action, T> work);

    /// <summary>The identity is read after the work, which ties the result to the pack.</summary>
    public Task<T> ReadAsync<T>(Func<IMonitorRegisters, T> work) => RunAsync((registers, checkIdentity) =>
    {
        var result = work(registers);
        checkIdentity();
        return result;
    });

    /// <summary>The identity is read before the work too, so that no other pack is written to.</summary>
    public Task<T> WriteAsync<T>(Func<IMonitorRegisters, T> work) => RunAsync((registers, checkIdentity) =>
    {
        checkIdentity();
        var result = work(registers);
        checkIdentity();
        return result;
    });

    /// <inheritdoc cref="WriteAsync{T}" />
    public Task WriteAsync(Action<IMonitorRegisters> work) => WriteAsync(registers =>
    {
        work(registers);
        return true;
    });
}
