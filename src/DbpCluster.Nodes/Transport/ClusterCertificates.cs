using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using DbpCluster.Phy;

namespace DbpCluster.Nodes.Transport;

/// <summary>A cluster's own certificate authority, and the certificate that all its nodes show each other.</summary>
/// <remarks>The authority's key is never stored, so the folder is the only way into that cluster.</remarks>
internal sealed class ClusterCertificates(X509Certificate2 authority, X509Certificate2 node)
{
    private const string AuthorityFile = "ca.crt";
    private const string NodeFile = "node.crt";
    private const string KeyFile = "node.key";
    private const int YearsValid = 10;

    private static readonly string[] Files = [AuthorityFile, NodeFile, KeyFile];

    public X509Certificate2 Node => node;

    public static void Create(string folder, bool force)
    {
        if (!force && Files.FirstOrDefault(name => File.Exists(Path.Combine(folder, name))) is { } existing)
        {
            throw new BadInputException(
                $"{folder} already holds {existing}. Name another folder, or add --force to replace the certificates.");
        }

        using ECDsa authorityKey = ECDsa.Create(ECCurve.NamedCurves.nistP256), nodeKey = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var (from, until) = (DateTimeOffset.UtcNow.AddDays(-1), DateTimeOffset.UtcNow.AddYears(YearsValid));
        var request = new CertificateRequest(
            $"CN=DbpCluster {RandomNumberGenerator.GetHexString(8)}", authorityKey, HashAlgorithmName.SHA256);
        request.CertificateExtensions.Add(X509BasicConstraintsExtension.CreateForCertificateAuthority(0));
        request.CertificateExtensions.Add(new X509KeyUsageExtension(X509KeyUsageFlags.KeyCertSign, critical: true));
        using var issuer = request.CreateSelfSigned(from, until);
        request = new CertificateRequest("CN=DbpCluster node", nodeKey, HashAlgorithmName.SHA256);
        request.CertificateExtensions.Add(X509BasicConstraintsExtension.CreateForEndEntity());
        using var issued = request.Create(issuer, from, until, RandomNumberGenerator.GetBytes(16));
        try
        {
            Directory.CreateDirectory(folder);

            // Earlier certificates cannot be made again, so none is replaced until all three new files are written.
            File.WriteAllText(Draft(AuthorityFile), issuer.ExportCertificatePem() + "\n");
            File.WriteAllText(Draft(NodeFile), issued.ExportCertificatePem() + "\n");
            WriteSecret(Draft(KeyFile), nodeKey.ExportPkcs8PrivateKeyPem());
            Array.ForEach(Files, name => File.Move(Draft(name), Path.Combine(folder, name), overwrite: true));
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            Files.Select(Draft).Where(File.Exists).ToList().ForEach(File.Delete);
            throw new BadInputException($"Cannot write the certificates to '{folder}': {error.Message}", error);
        }

        string Draft(string name) => Path.Combine(folder, $".{name}.tmp");
    }

    public static ClusterCertificates Load(string folder)
    {
        var advice = $"It needs {string.Join(", ", Files)}, as 'dbp certs DIR' makes them.";
        try
        {
            using var pair = X509Certificate2.CreateFromPemFile(Path.Combine(folder, NodeFile), Path.Combine(folder, KeyFile));

            // Windows cannot use a key for TLS until it has been through a PKCS #12 import.
            var certificates = new ClusterCertificates(
                X509Certificate2.CreateFromPem(File.ReadAllText(Path.Combine(folder, AuthorityFile))),
                X509CertificateLoader.LoadPkcs12(pair.Export(X509ContentType.Pkcs12), password: null));
            return certificates.Admits(pair)
                ? certificates
                : throw new BadInputException(
                    $"--tls {folder}: {NodeFile} has expired, or {AuthorityFile} did not issue it. {advice}");
        }
        catch (Exception error) when (error
            is IOException or UnauthorizedAccessException or CryptographicException or (ArgumentException and not BadInputException))
        {
            throw new BadInputException($"--tls {folder}: {error.Message} {advice}", error);
        }
        catch (InvalidOperationException error) when (string.IsNullOrEmpty(Environment.GetEnvironmentVariable("HOME")))
        {
            throw new BadInputException(
                $"--tls {folder}: .NET checks certificates only for a user with a home folder. Set HOME.", error);
        }
    }

    /// <summary>Whether this cluster's authority issued the certificate. The machine's own authorities count for nothing.</summary>
    public bool Admits(X509Certificate2? peer)
    {
        using var chain = new X509Chain();
        chain.ChainPolicy.TrustMode = X509ChainTrustMode.CustomRootTrust;
        chain.ChainPolicy.CustomTrustStore.Add(authority);
        chain.ChainPolicy.RevocationMode = X509RevocationMode.NoCheck;
        chain.ChainPolicy.DisableCertificateDownloads = true;
        return peer is not null && chain.Build(peer);
    }

    private static void WriteSecret(string path, string text)
    {
        File.Delete(path);
        var options = new FileStreamOptions { Mode = FileMode.CreateNew, Access = FileAccess.Write };
        if (!OperatingSystem.IsWindows())
        {
            options.UnixCreateMode = UnixFileMode.UserRead | UnixFileMode.UserWrite;
        }

        using var writer = new StreamWriter(path, options);
        writer.WriteLine(text);
    }
}
