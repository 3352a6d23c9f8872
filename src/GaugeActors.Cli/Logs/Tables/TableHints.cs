using System.Text;

namespace GaugeActors.Cli.Logs.Tables;

/// <summary>What the user says about how to split a file into rows and cells. Null means that it is detected.</summary>
internal sealed record TableHints(string? Delimiter, string? Sheet, Encoding? Encoding);
