namespace GaugeActors.Devices.ImpedanceTrack;

/// <summary>Wakes a gauge, and puts it to sleep.</summary>
internal sealed class GaugePower(GaugeChip chip, DriverContext context, GaugeControl control)
{
    // GPOUT must be held for 200 µs, and the bus answers about 250 ms after power comes.
    private static readonly TimeSpan PulseTime = TimeSpan.FromMilliseconds(1), BootTime = TimeSpan.FromMilliseconds(300);

    private LowPowerMode Mode => context.ImpedanceTrack.LowPower;

    /// <exception cref="ChipRefusedException">The gauge could not be shut down, or not woken again.</exception>
    public void CheckWiring()
    {
        if (Mode == LowPowerMode.Shutdown && chip.Shutdown == Shutdown.Never)
            throw new ChipRefusedException($"A {chip.Name} can't be shut down: set impedance-track.low-power to hibernate.");
        if (Mode == LowPowerMode.Shutdown && context.SetWake is null)
            throw new ChipRefusedException($"Nothing could wake the {chip.Name} from shutdown: give the bay pins.wake, or set impedance-track.low-power to hibernate.");
    }

    /// <summary>Wakes the gauge if it sleeps, and says whether it then answers. This does no harm to one that is awake.</summary>
    public async Task<bool> WakeAsync()
    {
        if (context.SetWake is null && Mode == LowPowerMode.Off)
            return false;

        if (chip.Shutdown == Shutdown.ByCommand && context.SetWake is not null)
        {
            context.SetWake(false);
            await context.Link.DelayAsync(PulseTime);
        }

        // The pin ends a shutdown, and being addressed ends hibernation.
        context.SetWake?.Invoke(true);
        await control.Wire.AnswersAsync();
        await context.Link.DelayAsync(BootTime);
        return await control.Wire.AnswersAsync();
    }

    public Task StayAwakeAsync() => Mode == LowPowerMode.Hibernate ? control.Wire.SendAsync(Subcommand.ClearHibernate) : Task.CompletedTask;

    public async Task SleepAsync()
    {
        if (Mode == LowPowerMode.Hibernate)
        {
            await control.Wire.SendAsync(Subcommand.SetHibernate);
            return;
        }

        if (chip.Shutdown == Shutdown.ByCommand)
        {
            await control.UnsealAsync();
            await control.Wire.SendAsync(Subcommand.EnableShutdown);
            await control.Wire.SendAsync(Subcommand.ShutDown);
        }

        context.SetWake!(false);
        if (!await control.WaitAsync(async () => !await control.Wire.AnswersAsync(), 3 * GaugeWire.Window))
            throw new ChipRefusedException($"The {chip.Name} still answers after its shutdown: check the wiring of pins.wake.");
    }
}
