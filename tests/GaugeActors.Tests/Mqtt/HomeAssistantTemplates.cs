using System.Diagnostics;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace GaugeActors.Tests.Mqtt;

/// <summary>Renders a device's templates with Jinja, as Home Assistant does. A template that reads a missing field fails.</summary>
internal static class HomeAssistantTemplates
{
    private const int NoJinja = 3;
    private const string Script = """
        import json, sys
        device, state = json.load(sys.stdin)
        try:
            import jinja2
        except ImportError:
            sys.exit(3)
        jinja = jinja2.Environment(undefined=jinja2.StrictUndefined)
        print(json.dumps({key: jinja.from_string(entity['value_template']).render(value_json=state)
                          for key, entity in device['components'].items() if 'value_template' in entity}))
        """;

    public static async Task<Dictionary<string, string>> RenderAsync(JsonNode device, JsonNode state)
    {
        var path = Environment.GetEnvironmentVariable("PATH")!.Split(Path.PathSeparator).Select(folder => Path.Combine(folder, "python3")).FirstOrDefault(File.Exists);
        Skip.If(path is null, "It needs python3.");
        using var python = Process.Start(new ProcessStartInfo(path, ["-c", Script]) { RedirectStandardInput = true, RedirectStandardOutput = true, RedirectStandardError = true })!;
        await python.StandardInput.WriteAsync($"[{device.ToJsonString()},{state.ToJsonString()}]");
        python.StandardInput.Close();
        var (output, errors) = (python.StandardOutput.ReadToEndAsync(), python.StandardError.ReadToEndAsync());
        await python.WaitForExitAsync();
        Skip.If(python.ExitCode == NoJinja, "It needs Jinja (apt install python3-jinja2).");
        Assert.True(python.ExitCode == 0, await errors);
        return JsonSerializer.Deserialize<Dictionary<string, string>>(await output)!;
    }
}
