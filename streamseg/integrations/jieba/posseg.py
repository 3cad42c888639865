"""Exists so that importing it fails with the reason."""

from streamseg.integrations.jieba import _refusal

raise ImportError(_refusal("posseg"))
