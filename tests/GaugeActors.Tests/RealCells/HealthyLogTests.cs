using GaugeActors.Benchmarks;
using GaugeActors.Devices;
using GaugeActors.Devices.Safety;
using GaugeActors.Gauging;
using Xunit.Abstractions;

namespace GaugeActors.Tests.RealCells;

/// <summary>Each cell is given its capacity and its voltages. Every limit is at its default.</summary>
public class HealthyLogTests(ITestOutputHelper output)
{
    private static readonly Cell Nasa = new() { CapacityAh = 2, EmptyVoltage = 2.7, FullVoltage = 4.2, TaperCurrentA = 0.05 };
    private static readonly Cell Calce = new() { CapacityAh = 1.1, EmptyVoltage = 2.7, FullVoltage = 4.2, TaperCurrentA = 0.06 };

    [SkippableTheory]
    [InlineData(0)]
    [InlineData(20)]
    public void No_healthy_log_raises_an_alarm(double secondsBetweenReadings)
    {
        List<string> paths = [.. new[] { "cells", "lives" }.SelectMany(folder => Directory.GetFiles(Repository.Shared(folder), "*.csv", SearchOption.AllDirectories))];
        var alarms = paths.SelectMany(path => Alarms(path, secondsBetweenReadings)).ToList();
        output.WriteLine($"{alarms.Count} alarms in {paths.Count} logs.");
        Assert.NotEmpty(paths);
        Assert.True(alarms.Count == 0, string.Join('\n', alarms));
    }

    private static HashSet<string> Alarms(string path, double secondsBetweenReadings)
    {
        var cell = path.Contains("nasa") ? Nasa : path.Contains("calce") ? Calce : new[] { DataSet.Panasonic, DataSet.Lg, DataSet.A123 }.Single(set => path.Contains(set.Folder)).Cell;
        var (gauge, monitor, rows) = (new Gauge(cell), new AlarmMonitor(new SafetyLimits(cell, heatC: 60)), LabLog.Read(path).Rows);
        var (state, netAh, read, alarms) = (gauge.Initialise(new Sample { VoltageV = rows[0].VoltageV }).State, 0.0, (TimeS: rows[0].TimeS, NetAh: 0.0), new HashSet<string>());
        for (var index = 1; index < rows.Length; index++)
        {
            var row = rows[index];
            netAh += row.CurrentA * (row.TimeS - rows[index - 1].TimeS) / 3600;
            if (row.TimeS - read.TimeS < (monitor.NeedsRecheck ? 0 : secondsBetweenReadings))
                continue;

            var sample = new Sample { Elapsed = Seconds(row.TimeS - read.TimeS), CurrentA = row.CurrentA, VoltageV = row.VoltageV, TemperatureC = row.TemperatureC };
            state = gauge.Update(state, sample with { ChargedAh = Math.Max(0, netAh - read.NetAh), DischargedAh = Math.Max(0, read.NetAh - netAh) }).State;
            read = (row.TimeS, netAh);
            monitor.OnReading(new Reading { VoltageV = row.VoltageV, CurrentA = row.CurrentA, TemperatureC = row.TemperatureC }, Seconds(row.TimeS));
            monitor.OnGauged(new ChargeProgress(state.Flow, state.CurrentA, netAh, state.IsFull, state.Estimate?.SocPercent), Seconds(row.TimeS));
            if (monitor.Alarms is [var alarm, ..] && !alarms.Any(known => known.StartsWith($"{alarm}", StringComparison.Ordinal)))
                alarms.Add($"{alarm} in {path} at {row.TimeS} s: {monitor.StopReason}");
        }

        return alarms;
    }
}
