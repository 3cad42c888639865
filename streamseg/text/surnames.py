"""Common Chinese surnames of one character, in simplified form."""

import cython
from cython.cimports.libc.stdint import uint8_t, uint32_t

SURNAMES = (
    "王李张刘陈杨黄赵吴周徐孙马朱胡郭何高林罗郑梁谢宋唐许韩冯邓曹彭曾肖田董袁潘于蒋蔡余杜叶程苏魏"
    "吕丁任沈姚卢姜崔钟谭陆汪范金石廖贾夏韦付方白邹孟熊秦邱江尹薛闫段雷侯龙史陶黎贺顾毛郝龚邵万钱"
    "严覃武戴莫孔汤常温康施文牛樊葛邢安齐易乔伍庞颜倪庄聂章鲁岳翟殷詹申欧耿关兰焦俞左柳甘祝包宁尚"
    "符舒阮柯纪梅童凌毕单季裴霍涂苗谷盛曲翁冉骆蓝路游辛靳管柴蒙鲍华喻祁蒲房滕屈饶牟艾尤穆卓古吉缪"
    "简项连芦麦褚娄窦戚岑景宫费卜冷晏席卫米柏宗瞿桂佟臧闵苟邬卞姬仇栾隋刁沙荣巫寇桑郎甄丛仲虞敖巩"
    "佘池查麻苑迟邝封谈匡鞠惠荆冀郁胥班储栗燕楚鄢谌奚粟冼蔺傅萧阎"
)

_IS_SURNAME = cython.declare(uint8_t[0x10000])
for _surname in SURNAMES:
    _IS_SURNAME[ord(_surname)] = True


def is_surname(symbol: uint32_t) -> cython.bint:
    return symbol < 0x10000 and _IS_SURNAME[symbol]
