using GaugeActors.Simulation;

namespace GaugeActors.Cli.Demo;

/// <summary>Heats a pack part of the way through a charge, until its BMS raises an alarm. That happens once in each visit, so a release lets the charge finish.</summary>
internal sealed class Overheating : IDisposable
{
    private const double AlarmC = 44.5, ClearedC = 36, KelvinPerStep = 0.3;
    private static readonly TimeSpan Step = TimeSpan.FromSeconds(20), HealthyFor = TimeSpan.FromMinutes(15);

    private readonly ScooterPack _pack;
    private readonly ITimer _timer;
    private TimeSpan _charged;
    private bool _hasTripped;

    public Overheating(ScooterPack pack, TimeProvider clock) => (_pack, _timer) = (pack, clock.CreateTimer(_ => Advance(), null, Step, Step));

    public void Dispose() => _timer.Dispose();

    private void Advance()
    {
        var (cell, bms) = (_pack.Cell, _pack.Chip as SimulatedBms);
        lock (cell)
        {
            cell.CatchUp();
            if (_pack.Bay is null)
                (_charged, _hasTripped) = (TimeSpan.Zero, false);
            else if (cell.CurrentA > 0)
                _charged += Step;

            var heats = !_hasTripped && cell.CurrentA > 0 && _charged > HealthyFor;
            cell.SetTemperature(heats ? cell.TemperatureC + KelvinPerStep : Math.Max(_pack.UsualC, cell.TemperatureC - KelvinPerStep / 3));
            if (cell.TemperatureC >= AlarmC)
            {
                _hasTripped = true;
                bms?.Raise(SimulatedAlarms.TooHot);
            }
            else if (cell.TemperatureC <= ClearedC)
            {
                bms?.Clear(SimulatedAlarms.TooHot);
            }
        }
    }
}
