namespace Microsoft.CodeAnalysis;

/// <summary>The compiler hides a type with this attribute from other projects, so several can each have a copy of it.</summary>
[AttributeUsage(AttributeTargets.All)]
internal sealed class EmbeddedAttribute : Attribute;
