using System.ComponentModel.DataAnnotations;

namespace GaugeActors;

/// <summary>Marks an option that has no HOCON key.</summary>
[AttributeUsage(AttributeTargets.Property)]
internal sealed class CodeOnlyAttribute : Attribute;

/// <summary>Marks an option that names a file. In a configuration file, a relative path starts from that file's folder.</summary>
[AttributeUsage(AttributeTargets.Property)]
internal sealed class FilePathAttribute : Attribute;

/// <summary>The range of a timer's period. A system timer can't run longer than about 49 days.</summary>
[AttributeUsage(AttributeTargets.Property)]
internal sealed class IntervalAttribute() : RangeAttribute(typeof(TimeSpan), "00:00:00.1", "30.00:00:00");
