namespace GaugeActors.Simulation;

/// <summary>The general-purpose converter of a simulated TWL6030, on a board with a 10 kΩ thermistor under a 10 kΩ resistor.</summary>
internal sealed class SimulatedTwl6030Adc(SimulatedCell cell)
{
    public const double MaxVoltage = 5;
    public const double ThermistorOhms = 10_000;

    private const double PullUpOhms = 10_000, Beta = 3435;

    // This chip reads the battery two codes high and the thermistor three low, and its trims say so.
    private const int BatteryError = 2, ThermistorError = -3;
    private static readonly byte[] Trims = [0, 0, 0, 0, 0x7B, 0x7B, 0x04, 0x04, 0, 0, 0, 0, 0, 0, 0, 0];

    private int _misc1, _inputs, _status, _battery, _thermistor;

    public bool IsOn { get; set; }

    /// <summary>A register's value; null if it is none of the converter's.</summary>
    public int? Read(int address, int register) => (address, register) switch
    {
        (0x48, 0xE4) => _misc1,
        (0x49, 0x2E) => _inputs,
        (0x49, 0x33) => Poll(),
        (0x49, 0x59 or 0x5A) => _thermistor >> 8 * (register - 0x59),
        (0x49, 0x65 or 0x66) => _battery >> 8 * (register - 0x65),
        (0x4A, >= 0xCD and <= 0xDC) => Trims[register - 0xCD],
        _ => null,
    };

    public bool TryWrite(int address, int register, int value)
    {
        switch (address, register)
        {
            case (0x48, 0xE4) when value < 0x08: _misc1 = value; return true;
            case (0x49, 0x2E): _inputs = value; return true;
            case (0x49, 0x33) when value == 0x08: _status = IsOn ? 0x01 : 0x00; return true;
            default: return false;
        }
    }

    // A conversion is busy for one poll, and the old results stand until then.
    private int Poll()
    {
        if (_status != 0x01)
            return _status;

        var ohms = ThermistorOhms * Math.Exp(Beta * (1 / (cell.TemperatureC + 273.15) - 1 / 298.15));
        _battery = (_misc1 & 0x02) == 0 ? 0 : Code(cell.VoltageV / MaxVoltage, BatteryError);
        _thermistor = (_inputs & 0x01) == 0 ? 0 : Code(ohms / (ohms + PullUpOhms), ThermistorError);
        _status = 0x02;
        return 0x01;
    }

    private static int Code(double share, int error) => (int)Math.Clamp(Math.Round(share * 1023) + error, 0, 1023);
}
