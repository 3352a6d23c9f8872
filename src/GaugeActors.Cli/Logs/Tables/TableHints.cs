using System.Text;

namespace GaugeActors.Cli.Logs.Tables;

/// <summary>What the user says about how to split a file into rows and cells. Null means that it is detected.</summary>
internal sealed record TableHints(string? Delimiter, string? Sheet, Encoding? Encoding)
{
    /// <summary>Is told how far each pass over the file has come, from 0 to 1.</summary>
    public Action<double>? Progress { get; init; }
}
