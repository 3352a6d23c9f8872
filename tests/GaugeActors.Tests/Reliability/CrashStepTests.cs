using GaugeActors.Devices;
using GaugeActors.Simulation;

namespace GaugeActors.Tests.Reliability;

/// <summary>The host dies at each step of the work that writes to a monitor: the first record, the clearing of counters, and the power-down save.</summary>
public class CrashStepTests
{
    // Registers whose writes change what the simulator does not show: flash command, clear and mode.
    private const int FirstControl = 0x62, LastControl = 0x64;

    public enum Work
    {
        FirstRecord,
        Clearing,
        PowerDown,
    }

    [Theory]
    [InlineData("bq26220", Work.FirstRecord, false)]
    [InlineData("bq26220", Work.Clearing, false)]
    [InlineData("bq26220", Work.PowerDown, false)]
    [InlineData("bq2019", Work.PowerDown, false)]
    [InlineData("bq2019", Work.PowerDown, true)]
    public async Task A_crash_at_any_transfer_leaves_the_memory_and_the_journal_usable(string chip, Work work, bool chipLosesPower)
    {
        var steps = await StepsAsync(chip, work);
        Assert.True(steps.Count > 10);
        foreach (var step in steps)
        {
            await using var bench = await PrepareAsync(chip, work);
            var (transfer, writtenAtDeath) = (0, -1L);
            bench.Bus.BeforeTransfer = _ =>
            {
                if (transfer++ == step)
                    (bench.Bus.IsBroken, writtenAtDeath) = (true, bench.Rig.Store.Written);
            };
            await DoAsync(bench, work);

            // Nothing reached the chip or the journal after that step, so this was a death and not only a broken port.
            Assert.Equal(writtenAtDeath, bench.Rig.Store.Written);
            if (chipLosesPower)
                bench.Chip.Reset();
            await AssertRecoversAsync(bench, work, $"transfer {step}", chipLosesPower);
        }
    }

    [Fact]
    public async Task A_chip_that_loses_power_at_any_step_of_a_flash_write_is_usable_afterwards()
    {
        foreach (var step in await StepsAsync("bq2019", Work.PowerDown))
        {
            await using var bench = await PrepareAsync("bq2019", Work.PowerDown);
            var transfer = 0;
            bench.Bus.BeforeTransfer = _ =>
            {
                if (transfer++ == step)
                    bench.Chip.Reset();
            };
            await DoAsync(bench, Work.PowerDown);
            await AssertRecoversAsync(bench, Work.PowerDown, $"transfer {step}", chipLostPower: true);
        }
    }

    // Dying just after one write leaves what dying at the next transfer, or just before the next write, does.
    [Theory]
    [InlineData("bq26220", Work.Clearing)]
    [InlineData("bq2019", Work.PowerDown)]
    public async Task A_crash_at_any_journal_write_leaves_the_memory_and_the_journal_usable(string chip, Work work)
    {
        for (var allowed = 0; ; allowed++)
        {
            using var folder = new TempFolder();
            await using var bench = await PrepareAsync(chip, work, folder.Path);
            var (file, count) = (folder["journal.db"], "SELECT count(*) FROM journal");
            var most = (long)Sql.Run(file, count)! + allowed;
            Sql.Run(file, $"CREATE TRIGGER dead BEFORE INSERT ON journal WHEN ({count}) >= {most} BEGIN SELECT RAISE(FAIL, 'dead'); END");
            await DoAsync(bench, work);
            if ((long)Sql.Run(file, count)! < most)
            {
                Assert.True(allowed > 2, "The work stores its intent and its end.");
                return;
            }

            Sql.Run(file, "DROP TRIGGER dead");
            await AssertRecoversAsync(bench, work, $"write {allowed}");
        }
    }

    // Most transfers are reads. Crashes that leave the same chip and the same journal are one crash, so each is tried once.
    private static async Task<List<int>> StepsAsync(string chip, Work work)
    {
        await using var bench = await PrepareAsync(chip, work);
        var (steps, transfer, before, previous) = (new List<int>(), 0, "", 0);
        bench.Bus.BeforeTransfer = register =>
        {
            var now = $"{Convert.ToHexString(bench.Monitor.Ram)} {Convert.ToHexString(bench.Monitor.Flash)} {bench.Monitor.Counts} {bench.Rig.Store.Written}";
            if (now != before || (previous is >= FirstControl and <= LastControl && register != previous))
                steps.Add(transfer);
            (transfer, before, previous) = (transfer + 1, now, register);
        };
        await DoAsync(bench, work);
        return steps;
    }

    // Leaves the station just short of the work, with counts that it has not read yet.
    private static async Task<Bench> PrepareAsync(string chip, Work work, string? folder = null)
    {
        var bench = new Bench(0.8, chip) { Folder = folder };
        bench.Configure = options => (options.Timers.Maintenance, options.Timers.Presence, options.Timers.VoltageCheck) = (Minutes(10), Hours(1), Hours(1));
        if (work == Work.FirstRecord)
            return bench;

        bench.Monitor.Counts = (0x100, 0x3F80);
        await bench.StartAsync();
        if (work == Work.PowerDown)
        {
            // So that the flash holds an older record.
            await bench.DisposeAsync();
            await bench.StartAsync();
        }

        bench.Cell.Draw(2);
        bench.Run(Seconds(150));
        bench.Cell.Rest();
        bench.Run(work == Work.Clearing ? Seconds(449) : TimeSpan.Zero);
        return bench;
    }

    private static async Task DoAsync(Bench bench, Work work)
    {
        if (work == Work.FirstRecord)
            await bench.StartAsync();
        else if (work == Work.Clearing)
            bench.Run(Seconds(61));
        else
            bench.Station.Tell(new PowerDownStation());
        await bench.Station.CrashAsync();
    }

    private static async Task AssertRecoversAsync(Bench bench, Work work, string step, bool chipLostPower = false)
    {
        (bench.Bus.IsBroken, bench.Bus.BeforeTransfer) = (false, null);

        // Counting begins with the first reading that is stored, and a first start may have died before it.
        bench.Cell.Draw(work == Work.FirstRecord ? 0 : 0.5);
        bench.Clock.Advance(Minutes(5));
        (await bench.StartAsync()).Draw(0.5, Minutes(1));
        bench.Run(Minutes(10));
        var (pack, drawnAh) = (bench.Pack, bench.Chip.CountedDischargeAh);

        // A chip that loses power takes with it what was not yet stored: here 2 A for 30 s.
        var mayLoseAh = chipLostPower ? 2 * 30 / 3600.0 + Bench.CountAh : 0;
        Assert.True(
            pack is { Stale: false, ChargedAh: 0 } && pack.DischargedAh <= drawnAh + 1e-9 && pack.DischargedAh >= drawnAh - mayLoseAh - 1e-9,
            $"After {step}, of {drawnAh} Ah: {pack}");
        await bench.DisposeAsync();

        // The memory is usable if a host that never met the pack takes the same charge from it; from flash, where it has one.
        if (bench.Chip.Name == "bq2019")
            bench.Chip.Reset();
        var driver = ChipKind.Find(bench.Chip.Name)!.CreateDriver(new DriverContext(new DirectLink(bench.Bus), SimulatedRig.DefaultCell) { SenseMilliohms = 20 });
        await driver.IdentifyAsync();
        var memory = (await driver.SetUpAsync()).Memory!;
        Assert.True(Math.Abs((memory.Variables?.RemainingAh ?? 0) - (pack.CapacityAh - pack.DepthAh)!.Value) < 0.002, $"After {step}: {memory} for {pack}");
        Assert.Equal(2, memory.Variables!.CapacityAh, 0.001);
    }
}
