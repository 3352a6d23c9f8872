using GaugeActors.Devices.Bms;
using GaugeActors.Devices.Serial;

namespace GaugeActors.Devices.Modbus;

/// <summary>Reads any pack or meter that a register map describes.</summary>
internal sealed class ModbusReader(DriverContext context) : IBmsReader
{
    public const int FirstAddress = 1, LastAddress = 247;

    // A float has no step of its own.
    private const double FloatStepA = 0.001;

    public double CurrentStepA => Map.CurrentA is { Type: not NumberType.Float32 } current ? Math.Abs(current.Scale) : FloatStepA;

    private RegisterMap Map => context.Map ?? throw new ChipRefusedException("A Modbus device needs a register map.");

    public BmsValues? Read(IBusPort port, BmsDetail detail)
    {
        var line = port as ISerialLine ?? throw new ChipRefusedException("A Modbus device needs a serial or tcp bus.");
        var client = new ModbusClient(new ModbusLink(line, (byte)(context.Address ?? FirstAddress), context.IsRtuOverTcp, Map.Pause));
        var values = new RegisterValues(Map);
        bool TryRead(RegisterBlock block)
        {
            if (client.Read(block) is not { } words)
                return values.IsEmpty ? false : throw client.NoAnswer($"to read {block}");
            values.Add(block, words);
            return true;
        }

        if (detail == BmsDetail.Current)
            return TryRead(CurrentBlock()) ? values.Decode() : null;

        TextField?[] texts = detail == BmsDetail.First ? [Map.Serial, Map.BoardSerial, Map.Maker, Map.Model] : [Map.Serial, Map.BoardSerial];
        ArrayField[] arrays = [.. new[] { Map.CellVoltagesV, Map.TemperaturesC }.OfType<ArrayField>()];
        var counted = Array.FindAll(arrays, array => array.CountRegister is not null);
        var counts = counted.Select(array => new RegisterBlock(array.Table ?? Map.Table, array.CountRegister!.Value, 1));
        var fields = Blocks([
            Map.CurrentA, Map.VoltageV, Map.SocPercent, Map.HealthPercent, Map.RemainingAh, Map.FullAh, Map.DesignAh, Map.Cycles, Map.RequestedCurrentA,
            Map.RequestedVoltageV, Map.ChargeSwitch, Map.DischargeSwitch, .. Map.Alarms.Values, .. arrays.Except(counted), .. texts.Where(text => text?.Optional == false)]);
        if (!RegisterBlock.Plan(fields.Concat(counts), Map).TrueForAll(TryRead))
            return null;

        foreach (var block in RegisterBlock.Plan(counted.SelectMany(array => RegisterBlock.Of(array, values.Count(array), Map)), Map))
            TryRead(block);
        foreach (var block in texts.Where(text => text?.Optional == true).SelectMany(text => RegisterBlock.Plan(Blocks([text]), Map)))
        {
            try
            {
                TryRead(block);
            }
            catch (ChipRefusedException)
            {
                // This firmware lacks the text, which is then null.
            }
        }

        return values.Decode();
    }

    private IEnumerable<RegisterBlock> Blocks(RegisterField?[] fields) => fields.OfType<RegisterField>().SelectMany(field => RegisterBlock.Of(field, field.Items, Map));

    private RegisterBlock CurrentBlock()
    {
        var current = Blocks([Map.CurrentA]).Single();
        return RegisterBlock.Plan(Blocks([Map.CurrentA, Map.VoltageV, Map.SocPercent, Map.HealthPercent, Map.RemainingAh, Map.FullAh]), Map).First(block => block.Covers(current));
    }
}
