namespace GaugeActors.Simulation;

/// <summary>What a simulated BMS measures at one moment.</summary>
/// <param name="VoltageV">The pack's voltage.</param>
/// <param name="CurrentA">The current as it is sent; positive charges.</param>
/// <param name="Share">The share of its full capacity that it believes is left.</param>
/// <param name="CellsV">Each cell's voltage.</param>
/// <param name="ThermistorsC">The temperatures at the cells.</param>
/// <param name="BoardC">The temperature of the board and its switches.</param>
/// <param name="AirC">The temperature of the air.</param>
internal sealed record SimulatedReadings(
    double VoltageV, double CurrentA, double Share, IReadOnlyList<double> CellsV, IReadOnlyList<double> ThermistorsC, double BoardC = 25, double AirC = 25);
