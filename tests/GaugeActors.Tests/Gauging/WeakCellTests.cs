using GaugeActors.Benchmarks;
using GaugeActors.Benchmarks.Performance;
using GaugeActors.Gauging;
using GaugeActors.Simulation;
using GaugeActors.Storage;

namespace GaugeActors.Tests.Gauging;

public class WeakCellTests
{
    private const string Low = "Cell 5 is 10 % low", Small = "Cell 9 is 10 % small";

    [Theory]
    [InlineData(Low, 60)]
    [InlineData(Low, 1)]
    [InlineData(Small, 60)]
    [InlineData(Small, 1)]
    public void After_one_charge_the_usable_charge_is_within_a_point_on_average(string pack, double pollSeconds)
    {
        var run = Run(pack, pollSeconds).Visit(0.5, minutes: 150);
        run.Errors.Clear();
        run.Discharge().Charge(minutes: 200).Discharge();
        Assert.InRange(run.Errors.Average(Math.Abs), 0, 1);
        Assert.InRange(run.Errors.Max(Math.Abs), 0, 3.6);
    }

    [Theory]
    [InlineData(Low, 5, WeakCellCause.Imbalance)]
    [InlineData(Small, 9, WeakCellCause.LostCapacity)]
    [InlineData("Cell 7 is 10 % high", 7, WeakCellCause.Imbalance)]
    [InlineData("Cell 4 is 10 % small, level at half", 4, WeakCellCause.LostCapacity)]
    public void Partial_charges_alone_tell_the_cell_and_the_cause(string pack, int number, WeakCellCause cause)
    {
        var run = WeakCellTable.Charges(Run(pack));
        var weak = run.State.Estimate!.WeakCell!;
        Assert.Equal((number, cause), (weak.Number, weak.Cause));
        Assert.InRange(weak.LossPercent, 8, 12);
        Assert.InRange(run.Errors.Average(Math.Abs), 0, 3);
        Assert.InRange(run.Findings.Count(finding => finding.Kind == FindingKind.WeakCell), 1, 2);
    }

    [Fact]
    public void One_reading_names_a_cell_but_no_cause_and_the_margin_is_wider()
    {
        var seen = Run(Low).Visit(0.4, minutes: 0).State.Estimate!;
        var unseen = new PackRun(PackRun.Fitted, WeakCellTable.Packs[Low]) { SeesCells = false }.Visit(0.4, minutes: 0).State.Estimate!;
        Assert.Equal((5, WeakCellCause.Unknown), (seen.WeakCell!.Number, seen.WeakCell.Cause));
        Assert.True(seen.DepthMarginAh > unseen.DepthMarginAh);
    }

    [Fact]
    public void No_cell_of_a_healthy_pack_is_ever_named()
    {
        Cell[] designs = [PackRun.Fitted, SimulatedRig.DefaultCell with { Method = GaugingMethod.Model }, SimulatedRig.DefaultCell];
        foreach (var (design, seed) in designs.SelectMany(design => Enumerable.Range(1, 20).Select(seed => (design, seed))))
        {
            var run = WeakCellTable.Cycles(WeakCellTable.Charges(new PackRun(design, pack => WeakCellTable.Scatter(pack, seed), seed: seed)));
            Assert.Empty(run.Findings.Where(finding => finding.Kind == FindingKind.WeakCell).Select(finding => $"{Array.IndexOf(designs, design)} {seed} {finding.Reason}"));
        }
    }

    [Theory]
    [InlineData(1.5)]
    [InlineData(2)]
    [InlineData(3)]
    public void Resistance_alone_is_not_called_lost_capacity(double factor)
    {
        var run = WeakCellTable.Cycles(WeakCellTable.Charges(new PackRun(PackRun.Fitted, pack => pack.SetCell(6, resistanceFactor: factor))));
        Assert.DoesNotContain(run.Findings, finding => finding.Reason.Contains("less capacity"));
        Assert.Null(run.State.Estimate!.WeakCell);
    }

    [Fact]
    public void A_pack_that_comes_back_balanced_is_cleared()
    {
        var run = WeakCellTable.Charges(Run(Low));
        run.Pack.SetCell(5);
        run.Visit(0.3, minutes: 60);
        Assert.Null(run.State.Estimate!.WeakCell);
        Assert.Contains(run.Findings, finding => finding.Reason == "Cell 5 no longer limits the pack.");
    }

    [Theory]
    [InlineData(1.4)]
    [InlineData(3.2)]
    [InlineData(4.45)]
    public void A_few_bad_reads_leave_no_cell_named(double volts)
    {
        var run = Run("Cells alike").Visit(0.2, minutes: 10);
        run.Pack.ForceCellVoltage(volts, number: 3);
        run.Watch(minutes: 3).Pack.ForceCellVoltage(null);
        Assert.Null(run.Watch(minutes: 20).State.Estimate!.WeakCell);
    }

    [Fact]
    public void On_the_flat_of_lfp_no_cell_is_named()
    {
        var profile = CellProfile.Shipped("a123-lfp")!;
        var curve = new SteadyCurve(-0.1, profile.Cell.CapacityAh, depth => profile.Model.OpenCircuitV(0.3 + depth));
        Assert.Null(WeakCellTable.Play(profile.Cell, curve, shift: 0.1, capacityShare: 1, seesCells: true, until: 0.2).Last.WeakCell);
    }

    [Theory]
    [InlineData(GaugingMethod.Model)]
    [InlineData(GaugingMethod.Count)]
    public void The_highest_cell_says_full_and_the_lowest_says_empty(GaugingMethod method)
    {
        var run = new PackRun(PackRun.Fitted with { Method = method }, WeakCellTable.Packs["Cell 7 is 10 % high"]).Visit(0.5, minutes: 200);
        Assert.True(run.State.IsFull);
        Assert.InRange(run.State.Estimate!.SocPercent, 99, 100);

        run = new PackRun(PackRun.Fitted with { Method = method }, WeakCellTable.Packs[Low]).Visit(0.2, minutes: 0);
        run.Pack.ForceCellVoltage(run.Gauge.Cell.EmptyVoltage - 0.05, number: 5);
        Assert.True(run.Gauge.CheckVoltage(run.State, run.Pack.VoltageV, run.Pack.CellVoltagesV));
        run.Pack.Draw(0.4);
        Assert.True(run.Watch(minutes: 3).State.IsEmpty);
    }

    [Fact]
    public void Counting_takes_off_a_low_cell() =>
        Assert.InRange(WeakCellTable.Cycles(new PackRun(SimulatedRig.DefaultCell, WeakCellTable.Packs[Low])).Errors.Average(Math.Abs), 0, 2);

    [Fact]
    public void What_was_learned_is_stored_and_inherited()
    {
        var run = WeakCellTable.Charges(Run(Small));
        var sample = new Sample { VoltageV = run.Pack.VoltageV, CellVoltagesV = run.Pack.CellVoltagesV, CurrentA = run.Pack.CurrentA };
        var theirs = ProtoBuf.Serializer.DeepClone(run.State);
        Assert.Equal(run.State.Model!.Cells!.Numbers, theirs.Model!.Cells!.Numbers);
        var inherited = Gauge.Inherit(run.Gauge.Initialise(sample).State, theirs);
        Assert.Equal(WeakCellCause.LostCapacity, run.Gauge.Update(inherited, sample).State.Estimate!.WeakCell!.Cause);
    }

    [Fact]
    public void A_step_leaves_the_state_that_it_is_given_alone()
    {
        var (gauge, samples) = (new Gauge(LiveSystem.Cell with { Series = 16 }), ModelStep.RecordPack(400, series: 16));
        var state = gauge.Initialise(samples[0]).State;
        foreach (var sample in samples)
        {
            var before = GaugeSerializer.Write(state);
            gauge.SelfDischarge(state, hours: 6);
            gauge.SetCharge(state, 50);
            var next = gauge.Update(state, sample).State;
            Assert.Equal(before, GaugeSerializer.Write(state));
            state = next;
        }
    }

    [Theory]
    [InlineData(3, 3.7)]
    [InlineData(4, 0)]
    public void Voltages_that_do_not_describe_the_pack_are_ignored(int count, double volts)
    {
        var (gauge, sample) = (new Gauge(LiveSystem.Cell with { Series = 4 }), new Sample { VoltageV = 14.8 });
        Assert.Equal(
            GaugeSerializer.Write(gauge.Initialise(sample).State),
            GaugeSerializer.Write(gauge.Initialise(sample with { CellVoltagesV = [.. Enumerable.Repeat(volts, count)] }).State));
    }

    [Fact]
    public void A_cell_voltage_that_is_not_finite_is_refused() => Assert.Throws<ArgumentOutOfRangeException>(
        () => new Gauge(LiveSystem.Cell with { Series = 2 }).Initialise(new Sample { CellVoltagesV = [3.7, double.NaN] }));

    private static PackRun Run(string pack, double pollSeconds = 60) => new(PackRun.Fitted, WeakCellTable.Packs[pack], pollSeconds);
}
