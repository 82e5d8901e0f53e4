using System.Text;
using DbpCluster.Testing;
using static DbpCluster.Arrays.Tests.Fixture;

namespace DbpCluster.Arrays.Tests;

public sealed class TextFileTests : IDisposable
{
    private const string Text = "name: café – 5 €\nusers: 8\n";

    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("utf-8", "", "\n")]
    [InlineData("utf-8", "\uFEFF", "\r\n")]
    [InlineData("utf-16", "\uFEFF", "\r\n")]
    [InlineData("utf-16", "\uFEFF", "\r")]
    [InlineData("utf-16BE", "\uFEFF", "\n")]
    [InlineData("utf-32", "\uFEFF", "\n")]
    public void Every_encoding_and_line_ending_gives_the_same_text(string name, string mark, string newline)
    {
        var encoding = Encoding.GetEncoding(name);
        var path = _folder.WriteBytes("a.yaml", encoding.GetBytes(mark + Text.ReplaceLineEndings(newline)));
        Assert.Equal(Text, TextFile.Read(path, 1000));
    }

    [Fact]
    public void Another_encoding_without_a_mark_is_not_guessed_and_gets_the_advice_to_save_as_utf8()
    {
        var legacy = TextFile.Read(_folder.WriteBytes("a.yaml", Encoding.Latin1.GetBytes("name: café")), 99);
        Assert.Contains("UTF-8", TextFile.EncodingAdvice(legacy));
        Assert.Empty(TextFile.EncodingAdvice(Text));
        Assert.Contains("UTF-8", Refusal(() => TextFile.Read(_folder.WriteBytes("b.yaml", Encoding.Unicode.GetBytes(Text)), 99)));
    }

    [Fact]
    public void A_file_may_be_as_long_as_the_limit_and_no_longer()
    {
        var path = _folder.Write("a.yaml", new string('x', 5000));
        Assert.Equal(5000, TextFile.Read(path, 5000).Length);
        Assert.Contains("a.yaml is larger than 4,999 bytes", Refusal(() => TextFile.Read(path, 4999)));
    }

    [Fact]
    public void A_missing_file_a_folder_and_binary_content_are_each_named_as_such()
    {
        _folder.Write("berlin.yaml", Text);
        Assert.EndsWith("Did you mean 'berlin.yaml'?", Refusal(() => TextFile.Read(_folder.PathOf("berlin.yml"), 99)));
        Assert.EndsWith("no such file.", Refusal(() => TextFile.Read(_folder.PathOf("nowhere", "berlin.yaml"), 99)));
        Assert.Contains("is a folder", Refusal(() => TextFile.Read(_folder.Root, 99)));
        Assert.Contains("cannot be opened", Refusal(() => TextFile.Read("", 99)));
        Assert.Contains("is not a text file", Refusal(() => TextFile.Read(PathOf("oldest.h5"), 99)));
    }
}
