using GaugeActors.Devices;

namespace GaugeActors.Tests.Devices.Bms;

public class ProtectionTests
{
    // A word for each bit from the lowest: an alarm, "hot" or "cold" for a refused charge, or "-" for nothing.
    [Theory]
    [InlineData("jbd", 0, "OverVoltage UnderVoltage OverVoltage UnderVoltage hot cold OverTemperature cold OverCurrent OverCurrent ShortCircuit PackFault -")]
    [InlineData("jk", 0, "- OverTemperature OverVoltage UnderVoltage OverTemperature OverCurrent OverCurrent CellImbalance OverTemperature cold OverVoltage UnderVoltage")]
    [InlineData("daly", 48, "- OverVoltage - UnderVoltage - OverVoltage - UnderVoltage")]
    [InlineData("daly", 40, "- hot - cold - OverTemperature - cold")]
    [InlineData("daly", 32, "- OverCurrent - OverCurrent - - - -")]
    [InlineData("daly", 23, "PackFault - CellImbalance - PackFault")]
    [InlineData("pylontech", 32, "OverVoltage UnderVoltage OverCurrent - OverCurrent OverTemperature hot UnderVoltage")]
    [InlineData("pylontech", 15, "PackFault - - - - - - - -")]
    [InlineData("pace", 32, "OverVoltage UnderVoltage OverVoltage UnderVoltage OverCurrent OverCurrent ShortCircuit -")]
    [InlineData("pace", 24, "hot OverTemperature cold cold OverTemperature OverTemperature cold -")]
    [InlineData("pace", 0, "PackFault PackFault PackFault - PackFault PackFault - -")]
    public void Each_protection_bit_has_its_effect(string chip, int firstBit, string effects)
    {
        string Effect(int bit) => new ScriptedLine(new FramedPack(chip) { Protections = 1L << bit }.Answer).Read(chip)!.Reading switch
        {
            { Alarms: [], RequestedCurrentA: 0 } => "hot",
            { Alarms: [Alarm.UnderTemperature], RequestedCurrentA: 0 } => "cold",
            { Alarms: [] } => "-",
            var reading => string.Join('+', reading.Alarms!),
        };
        Assert.Equal(effects, string.Join(' ', Enumerable.Range(firstBit, effects.Split(' ').Length).Select(Effect)));
    }

    [Fact]
    public void A_pylontech_pack_that_may_not_be_charged_asks_for_no_current()
    {
        var pack = new FramedPack("pylontech") { Edit = data => data is [.. var limits, 0xC0] ? [.. limits, 0x40] : data };
        Assert.True(new ScriptedLine(pack.Answer).Read("pylontech")!.Reading is { RequestedCurrentA: 0, RequestedVoltageV: 17.75, Alarms: [] });
    }

    [Theory]
    [InlineData(0x02, 0)]
    [InlineData(0xF0, 1)]
    public void A_cell_state_is_an_alarm_only_if_it_is_a_fault(byte state, int alarms)
    {
        var pack = new FramedPack("pace") { Edit = data => data is [0, 1, 5, 0, .. var rest] ? [0, 1, 5, state, .. rest] : data };
        Assert.Equal(Enumerable.Repeat(Alarm.PackFault, alarms), new ScriptedLine(pack.Answer).Read("pace")!.Reading.Alarms!);
    }
}
