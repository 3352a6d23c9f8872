using System.ComponentModel.DataAnnotations;

namespace GaugeActors.Hub;

/// <summary>A hub's settings: the <c>gauge-actors.hub</c> section.</summary>
public sealed class HubOptions
{
    internal const string Section = "hub";

    /// <summary>The folder of its SQLite file. The default is <c>gaugeactors-hub</c>.</summary>
    [FilePath]
    public string Folder { get; set; } = "gaugeactors-hub";

    /// <summary>A PostgreSQL database to use instead, as an Npgsql connection string.</summary>
    public string? Database { get; set; }

    /// <summary>With this, the hub is one of several nodes on that database. The default is none.</summary>
    public HubClusterOptions? Cluster { get; set; }

    /// <summary>The uploads that one station may send each second, over time; it may send ten seconds' worth at once. The default is 5.</summary>
    [Range(0.01, 1_000_000)]
    public double UploadsPerSecond { get; set; } = 5;

    /// <summary>The source of all time.</summary>
    [CodeOnly]
    public TimeProvider Clock { get; set; } = TimeProvider.System;
}
