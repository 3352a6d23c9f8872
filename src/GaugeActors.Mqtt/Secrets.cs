using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;

namespace GaugeActors.Mqtt;

/// <summary>Reads the password and the certificates that the options name; each is null if they name none.</summary>
internal static class Secrets
{
    public static string? Password(GaugeMqttOptions options) => options switch
    {
        { PasswordFile: { } file } => File.ReadAllText(file).TrimEnd('\r', '\n'),
        { PasswordVariable: { } name } => Environment.GetEnvironmentVariable(name),
        _ => options.Password,
    };

    public static X509Certificate2Collection? Authorities(GaugeMqttTlsOptions tls)
    {
        if (tls.CaFile is null)
            return null;

        var authorities = new X509Certificate2Collection();
        authorities.ImportFromPemFile(tls.CaFile);
        return authorities.Count > 0 ? authorities : throw new CryptographicException($"{tls.CaFile} holds no PEM certificate.");
    }

    public static X509Certificate2? Certificate(GaugeMqttTlsOptions tls)
    {
        if (tls.CertificateFile is null)
            return null;

        // Windows can't use a key for TLS straight from PEM.
        using var pem = X509Certificate2.CreateFromPemFile(tls.CertificateFile, tls.KeyFile);
        return X509CertificateLoader.LoadPkcs12(pem.Export(X509ContentType.Pkcs12), null);
    }
}
