using System.Security.Cryptography.X509Certificates;
using GaugeActors.Configuration;

namespace GaugeActors.Mqtt;

/// <summary>Reads the credentials that the settings point to. Each connection reads them again, so that they can be renewed.</summary>
internal static class Secrets
{
    public static string? Password(GaugeMqttOptions options) => options switch
    {
        { PasswordFile: { } file } => File.ReadAllText(file).TrimEnd('\r', '\n'),
        { PasswordVariable: { } name } => Environment.GetEnvironmentVariable(name),
        _ => options.Password,
    };

    public static X509Certificate2Collection? Authorities(GaugeMqttTlsOptions tls) => tls.CaFile is null ? null : Pem.Authorities(tls.CaFile);

    public static X509Certificate2? Certificate(GaugeMqttTlsOptions tls) => tls.CertificateFile is null ? null : Pem.Certificate(tls.CertificateFile, tls.KeyFile);
}
