namespace GaugeActors.Devices.Bms;

/// <summary>How much of a pack to read.</summary>
internal enum BmsDetail
{
    /// <summary>The current, and whatever comes in the same answer. This is read every few seconds.</summary>
    Current,

    /// <summary>Also the cells, temperatures, alarms, switches, requests and serial number.</summary>
    Whole,

    /// <summary>Also what never changes, such as the model. This is read when a pack is found.</summary>
    First,
}

/// <summary>One protocol of a pack that measures its own current. <see cref="BmsDriver"/> does the rest, and makes a new reader for each pack.</summary>
internal interface IBmsReader
{
    /// <summary>The step in which the current is given.</summary>
    double CurrentStepA { get; }

    /// <summary>Reads the pack, within one transaction. It never writes a setting. Null if the first request gets no answer.</summary>
    /// <exception cref="GlitchException">An answer is damaged or missing, or says what no pack could.</exception>
    BmsValues? Read(IBusPort port, BmsDetail detail);
}
