using System.Security.Cryptography.X509Certificates;
using GaugeActors.Configuration;

namespace GaugeActors.Ocpp;

/// <summary>Reads the password and the certificates from where the options say.</summary>
internal static class Secrets
{
    public static string? Password(GaugeOcppOptions options) => options switch
    {
        { PasswordFile: { } file } => File.ReadAllText(file).TrimEnd('\r', '\n'),
        { PasswordVariable: { } name } => Environment.GetEnvironmentVariable(name),
        _ => options.Password,
    };

    public static X509Certificate2Collection? Authorities(GaugeOcppTlsOptions tls) => tls.CaFile is null ? null : Pem.Authorities(tls.CaFile);

    public static X509Certificate2? Certificate(GaugeOcppTlsOptions tls) => tls.CertificateFile is null ? null : Pem.Certificate(tls.CertificateFile, tls.KeyFile);
}
