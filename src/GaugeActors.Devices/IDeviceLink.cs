namespace GaugeActors.Devices;

/// <summary>A driver's access to its chip, through the bus that it shares with other bays.</summary>
public interface IDeviceLink
{
    /// <summary>The station's clock. Waits between transactions use it, and leave the bus free.</summary>
    TimeProvider Clock { get; }

    /// <summary>Runs a transaction with the bus to itself. It is run again after a <see cref="GlitchException"/> or a hang, so must be safe to repeat.</summary>
    Task<TResult> RunAsync<TPort, TResult>(Func<TPort, TResult> transaction)
        where TPort : IBusPort;
}

/// <summary>Shorthands for <see cref="IDeviceLink"/>.</summary>
internal static class DeviceLinkExtensions
{
    /// <summary>Runs a transaction that has no result.</summary>
    public static Task RunAsync<TPort>(this IDeviceLink link, Action<TPort> transaction)
        where TPort : IBusPort => link.RunAsync((TPort port) =>
        {
            transaction(port);
            return true;
        });

    /// <summary>Waits the whole time, without holding the bus.</summary>
    public static async Task DelayAsync(this IDeviceLink link, TimeSpan delay)
    {
        // Real timers run on a coarse tick and can end a few milliseconds early, which is too soon for a chip.
        var began = link.Clock.GetTimestamp();
        for (var left = delay; left > TimeSpan.Zero; left = delay - link.Clock.GetElapsedTime(began))
            await Task.Delay(TimeSpan.FromMilliseconds(Math.Ceiling(left.TotalMilliseconds)), link.Clock);
    }
}
