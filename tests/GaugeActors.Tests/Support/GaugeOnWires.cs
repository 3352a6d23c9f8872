using GaugeActors.Devices;
using GaugeActors.Devices.I2c;
using GaugeActors.Simulation;

namespace GaugeActors.Tests.Support;

/// <summary>A simulated bq27xxx gauge with no station: a link for a driver, in virtual time, that notes what is written.</summary>
internal sealed class GaugeOnWires : IDeviceLink, II2cBus
{
    private readonly VirtualClock _clock = new();

    public GaugeOnWires(string chip)
    {
        var rig = new SimulatedRig(_clock);
        Bus = rig.AddI2cBus("bus");
        Cell = new ModelCell(_clock, charge: 0.7);
        Gauge = (SimulatedImpedanceTrack)rig.AddBay("A1", Bus, chip).Insert(Cell);
    }

    public SimulatedI2cBus Bus { get; }

    public ModelCell Cell { get; }

    public SimulatedImpedanceTrack Gauge { get; }

    public TimeProvider Clock => _clock;

    /// <summary>Each write that carried data, in hex.</summary>
    public List<string> Writes { get; } = [];

    public IChipDriver Driver(string chip, ImpedanceTrackSettings? settings = null, double capacityAh = 2) => ChipKind.Find(chip)!.CreateDriver(
        new DriverContext(this, SimulatedRig.DefaultCell with { CapacityAh = capacityAh }) { ImpedanceTrack = settings ?? new() });

    /// <summary>Moves the clock until the work is done.</summary>
    public T Finish<T>(Func<Task<T>> work)
    {
        Task<T>? task = null;
        Finish(() => (Task)(task = work()));
        return task!.Result;
    }

    public void Finish(Func<Task> work)
    {
        // Begun outside the test framework's context, so that it carries on from each wait on this thread.
        var context = SynchronizationContext.Current;
        SynchronizationContext.SetSynchronizationContext(null);
        var task = work();
        SynchronizationContext.SetSynchronizationContext(context);
        while (!task.IsCompleted)
            Assert.True(_clock.FireNextTimers(_clock.Elapsed + Hours(1)), "The work waits for something other than the clock.");
        task.GetAwaiter().GetResult();
    }

    public Task<TResult> RunAsync<TPort, TResult>(Func<TPort, TResult> transaction)
        where TPort : IBusPort => new DirectLink(this).RunAsync(transaction);

    public bool TryTransfer(int address, ReadOnlySpan<byte> write, Span<byte> read)
    {
        if (write.Length > 1)
            Writes.Add(Convert.ToHexString(write));
        return Bus.TryTransfer(address, write, read);
    }

    public void Connect(Route route) => Bus.Connect(route);

    public void Release() => Bus.Release();

    public void Dispose() => Bus.Dispose();
}
