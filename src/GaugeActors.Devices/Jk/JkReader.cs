using GaugeActors.Devices.Bms;
using GaugeActors.Devices.Serial;

namespace GaugeActors.Devices.Jk;

/// <summary>Reads a JK (Jikong) board that speaks the 4E57 protocol. One request gives everything.</summary>
internal sealed class JkReader : IBmsReader
{
    private const byte SwitchTemperature = 0x80, BoxTemperature = 0x81, BatteryTemperature = 0x82, Voltage = 0x83, Current = 0x84, Percent = 0x85;
    private const byte Thermistors = 0x86, Cycles = 0x87, Status = 0x8B, Switches = 0x8C, Capacity = 0xAA, Version = 0xC0;
    private const int Charging = 0x8000, HundredthsAtZeroAmps = 10_000, HottestC = 100;

    // Bit 0 is low charge.
    private static readonly ProtectionBit[] Protections =
    [
        new(0x0112, Alarm.OverTemperature),
        new(0x0404, Alarm.OverVoltage),
        new(0x0808, Alarm.UnderVoltage),
        new(0x0060, Alarm.OverCurrent),
        new(0x0080, Alarm.CellImbalance),
        ProtectionBit.TooCold(0x0200),
    ];

    public double CurrentStepA => 0.01;

    public BmsValues? Read(IBusPort port, BmsDetail detail) => JkFrames.Ask((ISerialLine)port) is { } fields ? Decode(fields).Believed() : null;

    private static BmsValues Decode(Dictionary<byte, byte[]> fields)
    {
        byte[] Field(byte tag) => fields.GetValueOrDefault(tag) ?? throw new GlitchException($"The answer has no field {tag:X2}.");
        long Number(byte tag) => FrameBytes.Number(Field(tag), 0, Field(tag).Length);

        var cells = Cells(Field(JkFrames.CellsTag).AsSpan(1));
        byte[] sensors = Number(Thermistors) switch { 0 => [SwitchTemperature], 1 => [BatteryTemperature], _ => [BoxTemperature, BatteryTemperature] };
        var reading = new Reading
        {
            VoltageV = Number(Voltage) / 100.0,
            CurrentA = Hundredths(Number(Current), Number(Version)) / 100.0,
            CellVoltagesV = cells,
            IsChargeSwitchOn = (Number(Switches) & 1) != 0,
            IsDischargeSwitchOn = (Number(Switches) & 2) != 0,
        }.WithTemperatures([.. sensors.Select(Number).Select(Celsius)]);
        return new BmsValues(ProtectionBit.Apply(Protections, Number(Status), reading))
        {
            SocPercent = Number(Percent),
            FullAh = Number(Capacity),
            DesignAh = Number(Capacity),
            Cycles = (int)Number(Cycles),
            Series = cells.Length,
        };
    }

    private static double Celsius(long value) => value > HottestC ? HottestC - value : value;

    private static long Hundredths(long value, long version) => version switch
    {
        0 => HundredthsAtZeroAmps - value,
        1 => value >= Charging ? value - Charging : -value,
        _ => throw new GlitchException($"The board's protocol is version {version}, in which the current's form is unknown."),
    };

    private static double[] Cells(ReadOnlySpan<byte> data)
    {
        var cells = new double[(data.Length + 2) / 3];
        for (var i = 0; i < cells.Length; i++)
        {
            cells[i] = data.Length % 3 == 0 && data[3 * i] == i + 1
                ? data.Word(3 * i + 1) / 1000.0
                : throw new GlitchException("The answer's list of cells is out of order or incomplete.");
        }

        return cells;
    }
}
